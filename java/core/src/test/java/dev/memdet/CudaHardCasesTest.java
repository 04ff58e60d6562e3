package dev.memdet;

import dev.memdet.testing.TestDevice;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedClass;

@ParameterizedClass
class CudaHardCasesTest extends HardCasesTest {
  CudaHardCasesTest(int blocks) {
    super(blocks);
  }

  @BeforeAll
  static void connect() throws Exception {
    TestDevice.connect();
  }
}
