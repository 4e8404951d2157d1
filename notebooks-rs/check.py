"""Compiles and runs the code of each notebook as one program, against the library that `cargo build --release` left.

It takes seconds where the kernel takes minutes, since the kernel builds every dependency again.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
BUILD = HERE.parent / "target/release"


def program(notebook: Path) -> str:
    cells = [cell for cell in json.loads(notebook.read_text())["cells"] if cell["cell_type"] == "code"]
    # Lines that start with a colon are commands to the kernel.
    lines = [line.rstrip() for cell in cells for line in cell["source"] if not line.startswith(":")]
    return "\n".join(["fn main() -> Result<(), Box<dyn std::error::Error>> {", *lines, "Ok(()) }"])


def check(notebook: Path, folder: Path) -> None:
    (folder / "main.rs").write_text(program(notebook))
    library = ["--extern", f"spikecast={BUILD}/libspikecast.rlib", "-L", f"dependency={BUILD}/deps"]
    subprocess.run(["rustc", "--edition", "2024", "-D", "warnings", *library, "main.rs"], cwd=folder, check=True)
    output = subprocess.run([folder / "main"], cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout
    if "<svg" not in output:
        sys.exit(f"{notebook.name} shows no figure")
    print(f"{notebook.name}: ran, with {output.count('<svg')} figures")


if __name__ == "__main__":
    for path in sorted(HERE.glob("*.ipynb")):
        with tempfile.TemporaryDirectory() as scratch:
            check(path, Path(scratch))
