"""Loads a renderer's driver once, and runs it on each input in a process and namespaces of that input's own.

Usage: render-server.py DRIVER. The driver is Python source that defines render(inputs, output), and may set VERSION.
A request is a line of JSON on standard input. Its answer replaces the contents of the file ANSWER, and a newline on
the descriptor DONE then tells so. Standard output and error must be the file LOG.
"""

import base64
import ctypes
import gc
import grp
import json
import os
import pwd
import shutil
import socket
import stat
import sys
import traceback

RUN = "/run/netproof"
ANSWER, LOG, INPUT, OUTPUT, SOURCE = (f"{RUN}/{name}" for name in ("answer", "log", "input", "output", "source"))
DONE = 3
CANNOT_RUN = 70
MOST_SAID = 1 << 20

NEW_MOUNT, NEW_UTS, NEW_IPC, NEW_PID, NEW_NET = 0x20000, 0x4000000, 0x8000000, 0x20000000, 0x40000000
READ_ONLY, REMOUNT, BIND, RECURSIVE, PRIVATE = 1, 32, 4096, 16384, 1 << 18
SET_PARENT_DEATH_SIGNAL, KILL = 1, 9

FAKEROOT_KEY = os.environ.get("FAKEROOTKEY")
FAKED = shutil.which("faked-sysv") or shutil.which("faked")
IP = shutil.which("ip")
libc = ctypes.CDLL(None, use_errno=True)


def call(name, *arguments):
    if getattr(libc, name)(*arguments) < 0:
        raise OSError(ctypes.get_errno(), f"{name}{arguments}: {os.strerror(ctypes.get_errno())}")


def mount(source, target, kind="", flags=0):
    call("mount", source.encode(), target.encode(), kind.encode(), ctypes.c_ulong(flags), None)


def write(path, text):
    with open(path, "wb") as file:
        file.write(text.encode())


def read_text(path):
    with open(path, "rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - MOST_SAID))
        return file.read().decode(errors="replace")


def status_of(if_raised, work, *arguments):
    """Runs `work`, and returns the exit status that Python would have ended with."""
    try:
        work(*arguments)
        return 0
    except SystemExit as end:
        if end.code is None or isinstance(end.code, int):
            return end.code or 0
        print(end.code, file=sys.stderr)
        return 1
    except BaseException as error:
        traceback.print_exception(type(error), error, error.__traceback__.tb_next)
        return if_raised
    finally:
        sys.stderr.flush()
        sys.stdout.flush()


def wait_for(pid):
    status = os.waitpid(pid, 0)[1]
    return 128 + os.WTERMSIG(status) if os.WIFSIGNALED(status) else os.WEXITSTATUS(status)


def start_faked():
    """fakeroot's library remembers its queues by id, and the first queues of every IPC namespace get the same ids."""
    ready, tell = os.pipe()
    arguments = [FAKED, "--foreground", "--key", FAKEROOT_KEY]
    os.posix_spawn(FAKED, arguments, {}, file_actions=[(os.POSIX_SPAWN_DUP2, tell, 1)])
    os.close(tell)
    if not os.read(ready, 100):
        raise OSError("faked did not start")


def isolate():
    """Leaves nothing writable that outlives this process. Returns a network namespace for the far ends of links."""
    call("unshare", NEW_MOUNT | NEW_UTS | NEW_IPC | NEW_NET)
    if FAKEROOT_KEY:
        start_faked()
    mount("", "/", flags=RECURSIVE | PRIVATE)
    mount("proc", "/proc", "proc")
    far = os.open("/proc/self/ns/net", os.O_RDONLY)
    call("unshare", NEW_NET)
    mount("sysfs", "/sys", "sysfs", READ_ONLY)
    mount("", "/", flags=REMOUNT | BIND | READ_ONLY)
    os.chdir(SOURCE)
    for folder in filter(os.path.isdir, ("/run", "/tmp", "/var/tmp", "/var/log", "/root")):
        mount("netproof", folder, "tmpfs")
    for folder in (INPUT, OUTPUT, SOURCE, "/run/systemd"):
        os.makedirs(folder)
    mount(".", SOURCE, flags=BIND)
    os.chdir("/")
    write("/run/systemd/container", "netproof\n")
    return far


def add_links(nics, far):
    """Returns their names by interface index. A veth cannot be given a driver, so those go into the environment."""
    links = dict(enumerate(nics, 100))
    lines = [
        f"link add name {nic['name']} index {index} address {nic['mac']} type veth peer name far{index} netns /proc/1/fd/{far}\n"
        for index, nic in links.items()
    ]
    write(f"{RUN}/links", "".join(lines))
    if lines and wait_for(os.posix_spawn(IP, [IP, "-batch", f"{RUN}/links"], {})):
        raise OSError("cannot add the links")
    os.environ["NETPROOF_DRIVERS"] = json.dumps({index: nic.get("driver") for index, nic in links.items()})
    return {index: nic["name"] for index, nic in links.items()}


def run_driver(render, inputs, ending):
    """The first process of a PID namespace is deaf to its own signals, so the renderer is the second."""
    paths = [f"{INPUT}/{number:04}.{ending}" for number in range(1, len(inputs) + 1)]
    for path, text in zip(paths, inputs):
        write(path, text)
    log = os.open(LOG, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
    pid = os.fork()
    if pid == 0:
        try:
            for source, target in ((os.open(os.devnull, os.O_RDONLY), 0), (log, 1), (log, 2)):
                os.dup2(source, target)
            os.close(DONE)
            os.setsid()
            os._exit(status_of(1, render, paths, OUTPUT) & 255)
        finally:
            os._exit(1)
    return wait_for(pid)


def name_of(look_up, number):
    try:
        return look_up(number)[0]
    except KeyError:
        return str(number)


def collect():
    """What is below OUTPUT. A link counts as what it leads to."""
    files, permissions = {}, {}
    for folder, folders, names in os.walk(OUTPUT):
        for path in filter(os.path.exists, (f"{folder}/{name}" for name in folders + names)):
            found, name = os.stat(path), path[len(OUTPUT) :]
            owner = {"user": name_of(pwd.getpwuid, found.st_uid), "group": name_of(grp.getgrgid, found.st_gid)}
            permissions[name] = {"mode": stat.S_IMODE(found.st_mode), "owner": owner}
            if stat.S_ISREG(found.st_mode):
                with open(path, "rb") as file:
                    files[name] = base64.b64encode(file.read()).decode()
            elif os.path.samefile(path, os.devnull):
                files[name] = None
    return {"files": files, "permissions": permissions}


def answer_one(driver, loaded, answer_file):
    """All that does not depend on the request is done before it comes."""
    call("prctl", SET_PARENT_DEATH_SIGNAL, ctypes.c_ulong(KILL))
    far = isolate()
    request = json.loads(sys.stdin.buffer.readline())
    links = add_links(request["nics"], far)
    answer = dict(loaded)
    if answer["status"] == 0:
        answer["status"] = run_driver(driver["render"], request["inputs"], request.get("ending", "yaml"))
        answer["said"] += read_text(LOG)
    answer["names"] = {links[index]: name for index, name in socket.if_nameindex() if index in links}
    with open(answer_file, "w") as file:
        file.seek(0)
        file.write(json.dumps({**answer, **collect()}))
        file.truncate()
    os.write(DONE, b"\n")


def serve():
    os.set_inheritable(DONE, False)
    driver = {"__name__": "driver"}
    status = status_of(CANNOT_RUN, exec, compile(sys.argv[1], "<driver>", "exec"), driver)
    loaded = {"status": status, "said": read_text(LOG), "version": driver.get("VERSION", "")}
    loaded["seesOwners"] = bool(FAKEROOT_KEY)
    answer_file = os.open(ANSWER, os.O_WRONLY | os.O_CREAT)
    own_pids = os.open("/proc/self/ns/pid", os.O_RDONLY)
    # A collection in a child would touch, and so copy, every page that it shares with us.
    gc.freeze()
    while True:
        call("unshare", NEW_PID)
        pid = os.fork()
        if pid == 0:
            os._exit(status_of(1, answer_one, driver, loaded, answer_file))
        call("setns", own_pids, NEW_PID)
        if wait_for(pid):
            sys.exit(1)


serve()
