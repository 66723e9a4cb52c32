"""Prints the share of the lines of each folder of engine/src that ran, from gcovr's JSON."""

import json
import sys
from collections import defaultdict
from pathlib import Path

LEAST_OVERALL = 0.9
LEAST_IN_A_FOLDER = 0.8


def main(report: Path) -> int:
    # A line of a template or of a header is listed once for each copy.
    folders: dict[str, dict[tuple[str, int], bool]] = defaultdict(dict)
    for file in json.loads(report.read_text())["files"]:
        for line in file["lines"]:
            key = (file["file"], line["line_number"])
            for folder in (str(Path(file["file"]).parent), "all"):
                folders[folder][key] = folders[folder].get(key, False) or line["count"] > 0
    missed = False
    for folder, lines in sorted(folders.items()):
        share = sum(lines.values()) / len(lines)
        enough = share >= (LEAST_OVERALL if folder == "all" else LEAST_IN_A_FOLDER)
        missed |= not enough
        print(f"{folder:40}{len(lines):6} lines {share:7.1%}{'' if enough else '  TOO FEW'}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
