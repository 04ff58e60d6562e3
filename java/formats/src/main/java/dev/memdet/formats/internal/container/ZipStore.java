package dev.memdet.formats.internal.container;

import dev.memdet.formats.internal.array.InputFile;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** The entries of a zip file, which it takes over. They may be stored or deflated. */
public final class ZipStore implements KeyStore {
  private final InputFile file;

  /** A name that was written twice means its last entry, as it does to Python. */
  private final Map<String, ZipArchiveEntry> entries = new LinkedHashMap<>();

  public ZipStore(InputFile file) throws IOException {
    this.file = file;
    try (ZipFile zip = ZipFile.builder().setPath(file.path()).get()) {
      Collections.list(zip.getEntries()).forEach(entry -> entries.put(entry.getName(), entry));
    } catch (IOException | RuntimeException e) {
      throw new IOException("its zip directory is truncated or corrupt. Copy or save it again.", e);
    }
  }

  public Set<String> keys() {
    return entries.keySet();
  }

  public InputFile file() {
    return file;
  }

  /** Where a value lies in the file, if it is not compressed. */
  public OptionalLong position(String key) throws IOException {
    return entry(key).getMethod() == ZipEntry.STORED
        ? OptionalLong.of(entry(key).getDataOffset())
        : OptionalLong.empty();
  }

  /** A value as a stream, which checks its checksum once it has been read to its end. */
  public InputStream stream(String key) throws IOException {
    ZipArchiveEntry entry = entry(key);
    if (entry.getGeneralPurposeBit().usesEncryption()
        || (entry.getMethod() != ZipEntry.STORED && entry.getMethod() != ZipEntry.DEFLATED)) {
      throw new IOException(
          key + " is encrypted, or uses the unsupported zip method " + entry.getMethod());
    }
    return new Checked(entry, file.stream(entry.getDataOffset()));
  }

  @Override
  public String name() {
    return file.name();
  }

  @Override
  public long size(String key) {
    ZipArchiveEntry entry = entries.get(key);
    return entry == null ? -1 : entry.getSize();
  }

  @Override
  public byte[] read(String key, long offset, int length) throws IOException {
    if (length < size(key) && position(key).isPresent()) {
      return file.read(position(key).getAsLong() + offset, length);
    }
    try (InputStream in = stream(key)) {
      in.skipNBytes(offset);
      byte[] bytes = new byte[length];
      new DataInputStream(in).readFully(bytes);
      return bytes;
    }
  }

  @Override
  public List<String> folders(String prefix) {
    return keys().stream()
        .filter(key -> key.startsWith(prefix) && key.indexOf('/', prefix.length()) >= 0)
        .map(key -> key.substring(prefix.length(), key.indexOf('/', prefix.length())))
        .distinct()
        .toList();
  }

  @Override
  public void close() {
    file.close();
  }

  private ZipArchiveEntry entry(String key) throws IOException {
    ZipArchiveEntry entry = entries.get(key);
    if (entry == null) {
      throw new NoSuchFileException(key);
    }
    return entry;
  }

  private static final class Checked extends InputStream {
    private final ZipArchiveEntry entry;
    private final Inflater inflater = new Inflater(true);
    private final InputStream in;
    private final CRC32 sum = new CRC32();
    private long left;

    Checked(ZipArchiveEntry entry, InputStream stored) {
      this.entry = entry;
      in =
          entry.getMethod() == ZipEntry.STORED
              ? stored
              : new InflaterInputStream(stored, inflater, 1 << 16);
      left = entry.getSize();
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (left <= 0) {
        return -1;
      }
      int count = in.read(into, offset, (int) Math.min(length, left));
      if (count < 0) {
        throw new EOFException(entry.getName() + " is cut short");
      }
      sum.update(into, offset, count);
      left -= count;
      if (left == 0 && sum.getValue() != entry.getCrc()) {
        throw new IOException(entry.getName() + " is corrupt: its checksum does not match");
      }
      return count;
    }

    @Override
    public void close() {
      inflater.end();
    }
  }
}
