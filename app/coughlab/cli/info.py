"""`coughlab info`: what a recording holds."""

import argparse

from coughlab.audio.file import is_silent, open_audio
from coughlab.cli.output import print_json, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("audio", metavar="AUDIO", help="a recording")
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")


def run(args: argparse.Namespace) -> int:
    with open_audio(args.audio) as audio:
        audio.verify()
        silent = all(is_silent(audio.sound(channel)) for channel in range(audio.channels))
    warnings = audio.warnings + ([f"{args.audio}: is silent: every sample is 0"] if silent else [])
    for line in warnings:
        warn(line)
    if args.json:
        print_json(
            {
                "file": args.audio,
                "duration_s": audio.duration_s,
                "sample_rate": audio.rate_hz,
                "channels": audio.channels,
                "frames": audio.frames,
                "warnings": warnings,
            }
        )
    else:
        print(f"File         {args.audio}")
        print(f"Duration     {audio.duration_s:.3f} s ({audio.frames} samples)")
        print(f"Sample rate  {audio.rate_hz} Hz")
        print(f"Channels     {audio.channels}")
    return 0
