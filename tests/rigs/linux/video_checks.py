"""The checks of video output, on a kernel whose console is on."""

import re
from itertools import pairwise

from bench import Bench, Probe, expect

RAILS = {24: "v1_8", 25: "v5"}
WIRES = 'i2c "/dev/i2c-3"\nrail v1_8 "GPIO24"\nrail v5 "GPIO25"\npin reset "GPIO26"\n'
SHIPPED = "--panel fm03131a --board /boards/pi-fm03131a.board"
UP_AND_DOWN = ["pclk 0", "pclk 1", "v1_8 1", "v5 1", "v5 0", "v1_8 0", "pclk 0"]
COLOURS = """screen main {
  for i, colour in [red, green, blue, white, orange] { rect x=(i * 9) y=i width=7 height=9 fill=colour }
}
"""


def power_changes(log: list[str]) -> list[str]:
    """Each change of a supply or the clock, from the console's running clock on."""
    levels = {"pclk": "1", "v1_8": "0", "v5": "0"}
    changes = []
    for kind, *words in map(str.split, log):
        name = "pclk" if kind == "crtc" else RAILS.get(int(words[0])) if kind == "gpio" else None
        level = words[0 if kind == "crtc" else -1]
        if name and levels[name] != level:
            levels[name] = level
            changes.append(f"{name} {level}")
    return changes


def expect_up_and_down(bench: Bench) -> None:
    bench.listen()
    changes = power_changes(bench.log)
    expect(changes == UP_AND_DOWN, f"the kernel saw {changes}")


def check_video_keeps_the_power_order_beside_the_console(bench: Bench) -> None:
    bench.save("main.layout", COLOURS)
    for policy in ["off", "keep", "screen:main"]:
        bench.guest.run("rm -f status own.trace; cat /dev/null < /dev/dri/card0")
        bench.listen()
        bench.log.clear()
        bench.start(f"main.layout {SHIPPED} --on-exit {policy}")
        bench.stop()
        expect_up_and_down(bench)
        said = bench.stderr()
        expect("fbdev_emulation=0" in said, f"no word of the console in: {said}")
        expect(("is powered down" in said) == (policy != "off"), f"{policy} said: {said}")
    power_downs = [event[-4:] for event in bench.log if event.startswith("i2c 3 0f 0f")]
    expect(power_downs == ["0f00", "0f80", "0f00", "0f80"], f"register 0f got {power_downs}")

    # The console is only held back for a moment, and the rig does see it come back.
    bench.guest.run("cat /dev/null < /dev/dri/card0")
    expect(any(event.startswith("crtc 1") for event in bench.listen()), "the console is gone")


def check_video_of_a_stereo_pair_flips_each_eye_with_its_pin(bench: Bench) -> None:
    bench.save("my.board", f'video "/dev/dri"\n{WIRES}pin eye "GPIO27"\n')
    box = "rect x=100 y=0 width=9 height=9 stereo_depth=depth"
    bench.save("main.layout", f"data depth: number = 8\nscreen main {{ {box} }}\n")
    bench.start("main.layout --panel fm03131a --with stereo=pair --board my.board")
    for depth, left, right in [(8, 96, 104), (-20, 110, 90)]:
        bench.set(f"depth={depth}")
        # With nothing more to draw, the frames go on alternating.
        bench.guest.run("sleep 1")
        bench.listen()
        bench.guest.run("sleep 2")
        events = [event for event in bench.listen() if event.startswith(("gpio 27", "flip"))]
        flips = [pair for pair in pairwise(events) if pair[1].startswith("flip")]
        eyes = {("gpio 27 0", f"flip {left}"), ("gpio 27 1", f"flip {right}")}
        in_turn = all(first != second for first, second in pairwise(flips))
        expect(len(flips) > 3 and set(flips) == eyes and in_turn, f"the kernel saw {events[:12]}")
    bench.stop()
    expect_up_and_down(bench)
    for sent in ["i2c 3 0f 0220", "i2c 3 0e 0224"]:
        expect(sent in bench.log, f"there was no {sent}")
    last = [event for event in bench.log if event.startswith("gpio 27")][-1]
    expect(last == "gpio 27 0", "the eye pin stays high")


def check_video_in_4_2_2_goes_on_the_green_and_blue_lanes(bench: Bench) -> None:
    bench.save("my.board", f'video "/dev/dri" connector="Virtual-1"\n{WIRES}')
    bench.save("main.layout", COLOURS)
    for options, lanes, mode in [
        (["format=ycbcr422_16"], [1, 2], "800x600 40000 1056x628"),
        (["format=ycbcr422_8"], [1], "1600x600 40000 2112x628"),
        (["format=ycbcr422_8", "timing=pal"], [1], "1440x576i 27000 1728x625"),
    ]:
        chosen = [word for option in options for word in ("--with", option)]
        bench.guest.run("rm -f status own.trace; cat /dev/null < /dev/dri/card0")
        bench.listen()
        probe = bench.attach(Probe("fm03131a", "i2c 3", {**RAILS, 26: "reset"}, video=True))
        bench.start(f"main.layout --panel fm03131a --board my.board {' '.join(chosen)}")
        expect(f"crtc 1 {mode}" in bench.listen(), f"{options} did not give {mode}")
        rows = bench.guest.screen(bench.folder / "screen.ppm")
        wired = [bytes(byte for at, byte in enumerate(row) if at % 3 in lanes) for row in rows]
        lines = [*probe.trace, *(f"scanout 0 {y} {row.hex()}" for y, row in enumerate(wired))]
        (bench.folder / "kernel.trace").write_text("\n".join([*lines, "frame\n"]))
        glass = bench.on_host("replay", "kernel.trace", "--panel", "fm03131a", *chosen)
        drawn = bench.on_host("render", "main.layout", "--panel", "fm03131a", *chosen)
        expect(glass == drawn, f"with {options}, the pictures in {bench.folder} differ")
        bench.stop()


def check_video_panel_shows_its_own_temperature(bench: Bench) -> None:
    probe = bench.attach(Probe("fm03131a", "i2c 3", {**RAILS, 26: "reset"}, video=True))
    data = 'data heat: number from panel "temperature"'
    bench.save("main.layout", f'{data}\nscreen main {{ text "{{heat:.1}}" x=0 y=0 }}\n')
    bench.guest.run(f"echo register {0x1D} 200 > /proc/wiretap")
    bench.start(f"main.layout {SHIPPED}")
    bench.wait_for("[ $(grep -c '1d read 1' own.trace) -gt 1 ]")
    bench.expect_picture(probe, "render", "main.layout", "--set", "heat=54")
    bench.stop()


def check_video_faults_say_what_to_do(bench: Bench) -> None:
    for video, option, advice in [
        ('"/dev/dri" connector="DPI-1"', "timing=svga", "no connector DPI-1.*Virtual-1"),
        ('"/dev/dri"', "timing=ntsc", r"720x480i.*13500 kHz, 720\+19\+62\+57 across"),
        ('"/dev/dri/card1"', "timing=svga", "does not exist.*card0"),
    ]:
        bench.save("my.board", f"video {video}\n{WIRES}")
        show = f"pixplan show --panel fm03131a --with {option} --board my.board"
        status, said = bench.guest.attempt(show)
        told = re.search(f"my.board:1.*{advice}", said, re.DOTALL)
        expect(status == 1 and told, f"status {status}: {said}")
