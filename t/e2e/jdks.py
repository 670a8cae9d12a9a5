"""The JDKs of this machine."""

import re
import shutil
from pathlib import Path


def find(oldest):
    """The home of one JDK for each release of Java from `oldest` on, by that release's number."""
    homes = [*Path("/usr/lib/jvm").glob("*")]
    homes += Path("/Library/Java/JavaVirtualMachines").glob("*/Contents/Home")
    if javac := shutil.which("javac"):
        homes.append(Path(javac).resolve().parents[1])
    found = {}
    for home in homes:
        if (home / "bin/javac").exists() and (home / "release").exists():
            release = re.search(r'JAVA_VERSION="(\d+)', (home / "release").read_text())
            found[int(release[1])] = home
    return {release: home for release, home in sorted(found.items()) if release >= oldest}
