"""A real Spark master and two one-core workers on the loopback address, from Maven's jars."""

import os
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from .commands import ROOT, Command

HOST = "127.0.0.1"
WORKERS = 2
TARGET = ROOT / "java/spark/target"
HOME = TARGET / "spark-home"


@dataclass(frozen=True)
class Cluster:
    url: str
    workers: list[subprocess.Popen[bytes]]

    def submit(self, *arguments: str | Path) -> Command:
        """What spark-submit runs. Each executor takes one worker's core."""
        settings = {
            "spark.cores.max": WORKERS,
            "spark.executor.cores": 1,
            "spark.executor.extraJavaOptions": "-XX:+UseSerialGC",
            "spark.ui.enabled": "false",
            "spark.log.level": "WARN",
        }
        flags = [flag for item in settings.items() for flag in ("--conf", "{}={}".format(*item))]
        jar = str(TARGET / "memdet-spark-submit.jar")
        return [*spark("SparkSubmit"), "--master", self.url, *flags, jar, *arguments]

    def executors(self) -> list[int]:
        """The process ids of the workers' children."""
        found = [
            subprocess.run(["pgrep", "-P", str(worker.pid)], capture_output=True, check=False)
            for worker in self.workers
        ]
        return [int(pid) for listing in found for pid in listing.stdout.split()]


def spark(main: str) -> list[str]:
    return [
        *("env", f"SPARK_HOME={HOME}", f"SPARK_LOCAL_IP={HOST}", "SPARK_SCALA_VERSION=2.13"),
        f"{os.environ['JAVA_HOME']}/bin/java",
        *("--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow"),
        *("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmx1g", "-cp", f"{HOME}/jars/*"),
        f"org.apache.spark.deploy.{main}",
    ]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


def wait_until(done: Callable[[], bool], what: str, seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not done():
        if time.monotonic() > deadline:
            raise SystemExit(f"Gave up waiting for {what}.")
        time.sleep(0.02)


@contextmanager
def daemon(command: list[str], log: Path) -> Iterator[subprocess.Popen[bytes]]:
    """A process that ends with the block, and takes its children with it."""
    with log.open("wb") as file:
        process = subprocess.Popen(command, stdout=file, stderr=file, start_new_session=True)
    try:
        yield process
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def standalone() -> Iterator[Cluster]:
    build = ["--quiet", "package", "-Pspark-home", "-Dmaven.test.skip=true"]
    modules = ["-Dopenblas.compress=false", "--projects=java/spark", "--also-make"]
    subprocess.run([ROOT / "scripts/mvn", *build, *modules], check=True)
    with ExitStack() as stack:
        work = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=TARGET)))
        settings = work / "spark.conf"
        settings.write_text("spark.master.rest.enabled false\n")
        common = ["--host", HOST, "--webui-port", "0", "--properties-file", str(settings)]
        port, log = str(free_port()), work / "master.log"
        url = f"spark://{HOST}:{port}"
        stack.enter_context(daemon([*spark("master.Master"), *common, "--port", port], log))
        wait_until(lambda: "ALIVE" in log.read_text(), "the master")
        workers = []
        for index in range(WORKERS):
            own = ["--cores", "1", "--memory", "2g", "--work-dir", str(work / f"worker-{index}")]
            command = [*spark("worker.Worker"), *common, *own, url]
            workers.append(stack.enter_context(daemon(command, work / f"worker-{index}.log")))
        wait_until(lambda: log.read_text().count("Registering worker") >= WORKERS, "the workers")
        yield Cluster(url, workers)
