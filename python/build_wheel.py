"""Packs the Python package and one platform's program into a wheel. scripts/release runs it."""
from __future__ import annotations

import argparse
import base64
import hashlib
import re
import stat
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
# The program is static, so any C library will do. Go 1.26 needs macOS 12.
PLATFORMS = {
    "linux/amd64": ["manylinux2014_x86_64", "manylinux_2_17_x86_64", "musllinux_1_1_x86_64"],
    "linux/arm64": ["manylinux2014_aarch64", "manylinux_2_17_aarch64", "musllinux_1_1_aarch64"],
    "darwin/amd64": ["macosx_12_0_x86_64"],
    "darwin/arm64": ["macosx_12_0_arm64"],
    "windows/amd64": ["win_amd64"],
    "windows/arm64": ["win_arm64"],
}
METADATA = """\
Metadata-Version: 2.1
Name: ssao
Version: {version}
Summary: Ambient occlusion from depth and normals in NumPy arrays
License: MIT
Classifier: Typing :: Typed
Requires-Python: >=3.9
Requires-Dist: numpy (>=1.22)
Description-Content-Type: text/markdown

"""


def python_version(version: str) -> str:
    """Spell a tag, or what git describe prints, as PEP 440 does."""
    public, rest = "0", version.lower()
    if match := re.fullmatch(r"v?(\d+(?:\.\d+)+)(?:-?(a|b|rc)\.?(\d+))?([-+].*)?", rest):
        public, rest = match[1] + (match[2] or "") + (match[3] or ""), match[4] or ""
    local = ".".join(re.findall("[a-z0-9]+", rest))
    return f"{public}+{local}" if local else public


def build(target: str, version: str, program: Path, notices: Path, folder: Path) -> Path:
    """Write the wheel, whose bytes depend only on its contents."""
    version, platforms = python_version(version), PLATFORMS[target]
    info, executable = f"ssao-{version}.dist-info", f"ssao/{program.name}"
    files = {f"ssao/{path.name}": path.read_bytes()
             for path in sorted((HERE / "ssao").iterdir()) if path.suffix in (".py", ".typed")}
    tags = "".join(f"Tag: py3-none-{platform}\n" for platform in platforms)
    files |= {
        executable: program.read_bytes(),
        f"{info}/METADATA": METADATA.format(version=version).encode() + (HERE.parent / "docs/python.md").read_bytes(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: ssao\nRoot-Is-Purelib: false\n{tags}".encode(),
        f"{info}/LICENSE": (HERE.parent / "LICENSE").read_bytes(),
        f"{info}/{notices.name}": notices.read_bytes(),
    }
    record = "".join(f"{name},sha256={digest(data)},{len(data)}\n" for name, data in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    path = folder / f"ssao-{version}-py3-none-{'.'.join(platforms)}.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (stat.S_IFREG | (0o755 if name == executable else 0o644)) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return path


def digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=PLATFORMS)
    parser.add_argument("version")
    for argument in ("program", "notices", "folder"):
        parser.add_argument(argument, type=Path)
    build(**vars(parser.parse_args()))
