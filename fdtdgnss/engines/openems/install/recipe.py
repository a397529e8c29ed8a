"""Which parts of Debian 12 make the private copy.

The packages are those that own a library which the bindings, NumPy, h5py or the common parts of
Python's standard library load. Following `Depends` instead would bring Qt, MPI and matplotlib,
at more than ten times the size. Debian 12 is frozen, so the list does not drift.
"""

import platform
import re
import sys
from dataclasses import dataclass

from fdtdgnss.engines.openems.runtime import PYTHON_SETTING, Unobtainable

RELEASE = "bookworm"
PYTHON = "usr/bin/python3.11"
SITE_PACKAGES = "usr/lib/python3/dist-packages"
PYTHON_FOLDERS = ("usr/lib/python3.11", SITE_PACKAGES)

PYLAB_PLACEHOLDER = '"""CSXCAD imports pylab, but uses it only in its own plotting examples."""\n'

_PACKAGES = {
    "solver": """python3-openems libopenems0 libcsxcad0 libnf2ff0 libboost-thread1.74.0
        libfparser4 libtinyxml2.6.2v5""",
    "C and C++": "libc6 libgcc-s1 libstdc++6",
    "Python": """python3.11-minimal libpython3.11-minimal libpython3.11-stdlib libbz2-1.0
        libexpat1 libffi8 liblzma5 libssl3 libuuid1 zlib1g""",
    "NumPy": "python3-numpy libblas3 liblapack3 libgfortran5",
    "HDF5": """python3-h5py python3-h5py-serial libhdf5-103-1 libhdf5-hl-100 libaec0 liblzf1
        libsz2""",
    "curl, which HDF5 links": """libcurl4 libbrotli1 libcom-err2 libgmp10 libgnutls30
        libgssapi-krb5-2 libhogweed6 libidn2-0 libk5crypto3 libkeyutils1 libkrb5-3
        libkrb5support0 libldap-2.5-0 libnettle8 libnghttp2-14 libp11-kit0 libpsl5 librtmp1
        libsasl2-2 libssh2-1 libtasn1-6 libunistring2 libzstd1""",
    "VTK, which the solver links": """libvtk9.1 libdeflate0 libdouble-conversion3 libjbig0
        libjpeg62-turbo libjsoncpp25 liblerc4 liblz4-1 libpng16-16 libtbb12 libtiff6 libwebp7""",
}

_LINKED_VTK = """Common[A-Za-z]+ DICOMParser Filters(Core|General|Geometry|Hybrid|Sources)
    IO(Core|Geometry|Image|Legacy|PLY|XML|XMLParser) Imaging(Core|Sources) RenderingCore
    fmt kissfft loguru metaio pugixml sys"""

_UNUSED = re.compile(
    "|".join(
        [
            r"^(etc|usr/share)/",
            r"/(gconv|vtk/hierarchy)/",
            r"/numpy/(.*/)?tests/",
            r"/sitecustomize\.py$",
            rf"/libvtk(?!({'|'.join(_LINKED_VTK.split())})-)",
        ]
    )
)


@dataclass(frozen=True)
class Architecture:
    debian_name: str
    triplet: str
    loader_name: str
    own_packages: tuple[str, ...] = ()

    @property
    def packages(self) -> list[str]:
        return [*" ".join(_PACKAGES.values()).split(), *self.own_packages]

    @property
    def loader(self) -> str:
        return f"lib/{self.triplet}/{self.loader_name}"

    @property
    def library_folders(self) -> list[str]:
        # On Debian, links made at installation lead to BLAS and LAPACK; we search their folders.
        usr = f"usr/lib/{self.triplet}"
        return [usr, f"lib/{self.triplet}", f"{usr}/blas", f"{usr}/lapack"]


ARCHITECTURES = {
    "x86_64": Architecture("amd64", "x86_64-linux-gnu", "ld-linux-x86-64.so.2", ("libquadmath0",)),
    "aarch64": Architecture("arm64", "aarch64-linux-gnu", "ld-linux-aarch64.so.1"),
}


def this_architecture() -> Architecture:
    if sys.platform != "linux" or platform.machine() not in ARCHITECTURES:
        raise Unobtainable(
            f"openEMS was not found, and a private copy needs Linux on "
            f"{' or '.join(ARCHITECTURES)}; this is {platform.system()} on {platform.machine()}. "
            f"Install openEMS with its Python bindings and set {PYTHON_SETTING} to that Python. "
            "On Windows, WSL is another way.",
            f"there is no ready-made one for {platform.system()} on {platform.machine()}",
        )
    return ARCHITECTURES[platform.machine()]


def is_used(path: str) -> bool:
    """Whether a file of one of the packages belongs in the copy."""
    return not _UNUSED.search(path)
