"""The machines of one job: a network namespace each, a small disk, and processes that are restarted as Kubernetes would."""
import os
import signal
import subprocess
import time
from pathlib import Path

COORDINATOR = 0
NOWHERE = "02:00:00:00:00:99"


def run(*command):
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def address(node):
    return f"10.74.0.{node + 1}"


class Site:
    """Node 0 holds the bridge and the coordinator."""

    def __init__(self, folder: Path, nodes: int):
        self.folder, self.nodes, self.disk = folder, nodes, folder / "disk"
        self.disk.mkdir(parents=True)
        run("mount", "-t", "tmpfs", "-o", "size=24m", "disk", self.disk)
        for node in range(nodes):
            run("ip", "netns", "add", self.namespace(node))
            if node == COORDINATOR:
                self.ip(node, "link add wire type bridge")
            else:
                self.ip(COORDINATOR, f"link add port{node} type veth peer name wire netns {self.namespace(node)}")
                self.ip(COORDINATOR, f"link set port{node} master wire up")
            self.ip(node, f"link set wire address 02:00:00:00:00:{node + 1:02} up")
            self.ip(node, f"address add {address(node)}/24 dev wire")
            self.ip(node, "link set lo up")

    def namespace(self, node):
        return f"{self.folder.name}-{node}"

    def ip(self, node, words):
        run("ip", "-n", self.namespace(node), *words.split())

    def set_link(self, sender, receiver, is_up):
        """Frames for a hardware address that no one has are dropped without a word, and in that direction only."""
        hardware = f"02:00:00:00:00:{receiver + 1:02}" if is_up else NOWHERE
        self.ip(sender, f"neighbour replace {address(receiver)} lladdr {hardware} dev wire nud permanent")

    def set_disk(self, has_room):
        ballast = self.disk / "ballast"
        if has_room:
            ballast.unlink(missing_ok=True)
            return
        with open(ballast, "ab", buffering=0) as file:
            try:
                while True:
                    file.write(bytes(1 << 16))
            except OSError:
                pass

    def close(self):
        run("umount", self.disk)
        for node in range(self.nodes):
            run("ip", "netns", "delete", self.namespace(node))


class Service:
    """One node's process. A failure is a fault of the product's unless something was done that explains it."""

    def __init__(self, site: Site, node: int, command):
        self.command = ["ip", "netns", "exec", site.namespace(node), *map(str, command)]
        self.log = site.folder / f"node{node}.log"
        self.process = None
        self.is_excused = False
        self.start_at = 0.0

    def signal(self, number):
        if self.process is not None and self.process.poll() is None:
            self.is_excused |= number in (signal.SIGKILL, signal.SIGTERM)
            os.kill(self.process.pid, number)

    def has_succeeded(self, pause, excuses):
        """Starts it when that is due, and again this long after a failure. Its last line may hold one of the excuses."""
        if self.process is None:
            if time.monotonic() >= self.start_at:
                with open(self.log, "a") as log:
                    self.process = subprocess.Popen(self.command, stdout=subprocess.DEVNULL, stderr=log)
            return False
        code = self.process.poll()
        if code:
            last = "".join(self.log.read_text().splitlines()[-1:])
            if not self.is_excused and not any(words in last for words in excuses):
                raise AssertionError(f"{self.log.name} ended with {code}: {last}")
            self.process, self.is_excused, self.start_at = None, False, time.monotonic() + pause
        return code == 0

    def close(self):
        self.signal(signal.SIGKILL)
        if self.process is not None:
            self.process.wait()
