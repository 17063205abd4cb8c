"""What the rig checks. Each function is one test, and gets a fresh bench."""

from itertools import pairwise

from bench import Bench, Probe, expect

LAYOUT = """data level: number = 3
screen main {{
  text "{label}{{level}}" x=0 y=0
  rect x=30 y=2 width=(level / 8) height=3 fill={color}
}}
"""
BEFORE = LAYOUT.format(label="A", color="on")
AFTER = LAYOUT.format(label="B", color="accent")

ST7567_OFF = "spi ae(; spi )?a5(; pin .*)?"
HCMS_OFF = "pin rs 1; (spi [0-9a-f]+; )*spi ([0-3][0-9a-f])+(; pin .*)?"
HLS12VGA_OFF = "pin vcom 0; pin v1_8 0; pin v0_9 0"
FM03131A_OFF = "i2c 0f 100[4-7]; .*pin v5 0; .*pin v1_8 0; .*pin pclk 0"


def lcd(bench: Bench) -> Probe:
    return bench.attach(Probe("hs12864g19a", "spi 0.0", {25: "dc", 24: "reset", 18: "backlight"}))


def micro_led(bench: Bench, bus: str = "spi 0.0") -> Probe:
    return bench.attach(Probe("hls12vga", bus, {24: "reset", 22: "v0_9", 23: "v1_8", 27: "vcom"}))


def whole_life(bench: Bench, probe: Probe, board: str, ending: str) -> None:
    """Start-up, a value, a hot reload, a bus error and power-down."""
    bench.save("main.layout", BEFORE)
    bench.start(f"main.layout --panel {probe.panel} --board /boards/{board}")
    bench.set("level=42")
    before = bench.expect_picture(probe, "render", "main.layout", "--set", "level=42")

    seen = len(probe.events())
    bench.edit("main.layout", AFTER)
    after = bench.expect_picture(probe, "render", "main.layout", "--set", "level=42")
    expect(before != after, "the edit changed nothing")
    expect("pin reset 0" not in probe.events()[seen:], "the reload restarted the panel")

    # A video panel's pixels do not cross a bus that can fail.
    if not probe.video:
        bench.guest.run("echo fail spi 2 > /proc/wiretap")
        bench.set("level=77")
        bench.expect_picture(probe, "render", "main.layout", "--set", "level=77")
        expect("pin reset 0" in probe.events()[seen:], "the bus error did not restart the panel")

    bench.stop()
    bench.expect_powered_down(probe, ending)


def check_hs12864g19a(bench: Bench) -> None:
    whole_life(bench, lcd(bench), "pi-spi.board", ST7567_OFF)


def check_hcms29xx(bench: Bench) -> None:
    probe = bench.attach(Probe("hcms29xx-8", "spi 0.0", {25: "rs", 24: "reset"}))
    whole_life(bench, probe, "pi-hcms29xx.board", HCMS_OFF)
    settings = {" ".join(event.split()[2:4]) for event in bench.log if event.startswith("spi")}
    expect(settings == {"0 4000000"}, f"mode and clock were {settings}")


def check_hls12vga(bench: Bench) -> None:
    whole_life(bench, micro_led(bench), "pi-hls12vga.board", HLS12VGA_OFF)


def check_fm03131a(bench: Bench) -> None:
    probe = bench.attach(Probe("fm03131a", "i2c 3", {24: "v1_8", 25: "v5", 26: "reset"}, video=True))
    whole_life(bench, probe, "pi-fm03131a.board", FM03131A_OFF)


def check_a_binocular_pair_on_four_lanes_from_a_prebuilt_plan(bench: Bench) -> None:
    eyes = [micro_led(bench, "spi 0.0"), micro_led(bench, "spi 0.1")]
    bench.save("main.layout", BEFORE)
    bench.guest.run("pixplan build main.layout --panel hls12vga --with lanes=4 -o main.plan")
    bench.start("main.plan --board /boards/pi-hls12vga-pair.board")
    for eye in eyes:
        bench.expect_picture(eye, "render", "main.layout")
        expect(any(" quad " in event for event in eye.events()), "nothing went on four lanes")
    bench.stop("INT")
    for eye in eyes:
        bench.expect_powered_down(eye, HLS12VGA_OFF)


def check_two_displays_in_one_process(bench: Bench) -> None:
    probes = [lcd(bench), bench.attach(Probe("hcms29xx-8", "spi 0.1", {22: "rs", 23: "reset"}))]
    bench.save("main.layout", BEFORE)
    traces = ("own.lcd.trace", "own.leds.trace")
    bench.start("main.layout --board /boards/pi-two-displays.board", traces)
    bench.set("level=42")
    bench.edit("main.layout", AFTER)
    for probe in probes:
        bench.expect_picture(probe, "render", "main.layout", "--set", "level=42")
    bench.stop()
    for probe, ending in zip(probes, [ST7567_OFF, HCMS_OFF]):
        bench.expect_powered_down(probe, ending)


def check_shared_i2c_gives_each_eye_of_a_pair_its_address(bench: Bench) -> None:
    rails = 'rail v1_8 "GPIO24"\nrail v5 "GPIO25"\npin eye "GPIO27"\n'
    bench.save("my.board", f'video "/dev/dri/card0"\ni2c "/dev/i2c-3"\n{rails}')
    bench.save("main.layout", BEFORE)
    bench.start("main.layout --panel fm03131a --with stereo=pair --board my.board")
    bench.stop()
    signals = [event for event in bench.listen() if event.startswith("i2c") and " 02" in event]
    expect(signals == ["i2c 3 0f 0220", "i2c 3 0e 0224"], f"register 02 got {signals}")


def check_shared_i2c_has_one_program_at_each_address(bench: Bench) -> None:
    bench.save("main.layout", BEFORE)
    bench.save("my.board", 'i2c "/dev/i2c-1"\n')
    bench.start("main.layout --panel ssd1306-128x64 --board my.board")
    show = "pixplan show --panel ssd1306-128x64 --board my.board"
    status, said = bench.guest.attempt(show)
    expect(status == 1 and "0x3c on /dev/i2c-1 is busy" in said, f"status {status}: {said}")
    bench.guest.run(f"{show} --with address=0x3d")
    bench.stop()


def check_shared_spi_selects_one_display_at_a_time(bench: Bench) -> None:
    clocks = {"7": "1000000", "8": "2000000"}
    for line, dc in [("7", 25), ("8", 24)]:
        spi = f'spi "/dev/spidev1.0" cs="GPIO{line}" max_clock={clocks[line]}Hz'
        bench.save(f"{line}.board", f'{spi}\npin dc "GPIO{dc}"\nwith max_transfer=64\n')
    show = "pixplan show --panel st7735-128x160 --board"
    bench.guest.run(f"{show} 7.board & {show} 8.board; wait")
    low: set[str] = set()
    order = []
    for kind, *words in (event.split() for event in bench.listen()):
        if kind == "gpio" and words[0] in clocks:
            low = low | {words[0]} if words[1] == "0" else low - {words[0]}
        elif kind == "spi":
            expect([clocks[line] for line in low] == [words[2]], f"{low} selected at {words[2]} Hz")
            order += low
    turns = sum(first != second for first, second in pairwise(order))
    expect(turns > 1, "the two programs did not overlap")


def check_buttons_and_an_encoder_move_between_screens(bench: Bench) -> None:
    probe = bench.attach(Probe("ssd1306-128x64", "i2c 1", {}))
    screens = {name: f'screen {name} {{ text "{name}" x=0 y=0 }}\n' for name in ["a", "b", "c"]}
    bench.save("main.layout", "".join(screens.values()))
    bench.start("main.layout --panel ssd1306-128x64 --board /boards/pi-i2c-buttons.board")
    for edges, screen in [
        (["17 0"], "b"),
        (["17 1", "5 0", "6 0", "6 1", "6 0", "5 1", "6 1"], "c"),
        (["6 0", "5 0", "6 1", "5 1"], "b"),
    ]:
        bench.and_wait("; ".join(f"echo gpio {edge} > /proc/wiretap; sleep 0.1" for edge in edges))
        bench.save("expected.layout", screens[screen])
        bench.expect_picture(probe, "render", "expected.layout")
    bench.stop()


def check_show_keeps_the_test_card_and_off_powers_down(bench: Bench) -> None:
    probe = lcd(bench)
    bench.guest.run("pixplan show --panel hs12864g19a --board /boards/pi-spi.board")
    bench.expect_picture(probe, "show")
    bench.guest.run("pixplan off --panel hs12864g19a --board /boards/pi-spi.board")
    bench.expect_powered_down(probe, ST7567_OFF)


def check_a_gpio_chip_select_and_a_pwm_backlight(bench: Bench) -> None:
    board = 'spi "/dev/spidev1.0" cs="GPIO7" mode=3\npin dc 25 chip="pinctrl-wiretap"\n'
    bench.save("my.board", board + 'pin reset "GPIO24"\nbacklight pwm="pwmchip0" level=40%\n')
    probe = bench.attach(Probe("st7735-128x160", "spi 1.0", {25: "dc", 24: "reset"}))
    bench.guest.run("pixplan show --panel st7735-128x160 --board my.board")
    bench.expect_picture(probe, "show")
    for before, event, after in zip(bench.log, bench.log[1:], bench.log[2:]):
        framed = (before, event[:9], after) == ("gpio 7 0", "spi 1.0 3", "gpio 7 1")
        expect(framed or not event.startswith("spi"), f"{before}; {event[:40]}; {after}")
    duties = [event for event in bench.log if event.startswith("pwm")]
    expect(duties[-1:] == ["pwm 400000 1000000"], f"the backlight was set to {duties}")


def check_a_failure_during_power_up_drops_the_rails_in_order(bench: Bench) -> None:
    rails = 'rail v0_9 "GPIO22" inverted=true\nrail v1_8 "GPIO23"\n'
    vcom = 'rail vcom i2c="/dev/i2c-1" address=0x6a { on 1 0x80; off 1 0 }\n'
    bench.save("my.board", f'spi "/dev/spidev0.0"\npin reset "GPIO24"\n{rails}{vcom}')
    show = "pixplan show --panel hls12vga --board my.board"
    status, said = bench.guest.attempt(f"echo fail spi 1 > /proc/wiretap; {show}")
    expect(status == 1 and "/dev/spidev0.0" in said, f"status {status}: {said}")
    ending = [event for event in bench.listen() if not event.startswith(("spi", "gpio 24"))]
    up_and_down = ["gpio 22 0", "gpio 23 1", "i2c 1 6a 0100", "gpio 23 0", "gpio 22 1"]
    expect(ending[-5:] == up_and_down, f"it ended with {ending}")
    expect("i2c 1 6a 0180" not in ending, "VCOM came on")


def check_device_faults_say_what_to_do(bench: Bench) -> None:
    def refusal(board: str, *advice: str, panel: str = "hs12864g19a", user: str = "root") -> None:
        bench.save("my.board", board)
        show = f"pixplan show --panel {panel} --board my.board"
        status, said = bench.guest.attempt(f"su {user} -c '{show}'")
        told = all(part in said for part in ["my.board:", *advice])
        expect(status == 1 and told, f"status {status}, and no {advice} in:\n{said}")

    bench.guest.run("mkdir -p /etc; echo spi:x:50: > /etc/group")
    bench.guest.run("printf '%s:x:%s:%s::/:/bin/sh\\n' root 0 0 pi 1000 1000 > /etc/passwd")
    bench.guest.run("chgrp spi /dev/spidev1.1; chmod 660 /dev/spidev1.1")
    spi, pins = 'spi "/dev/spidev1.1"\n', 'pin dc "GPIO2"\npin reset "GPIO3"\n'
    refusal('spi "/dev/spidev9.0"\n' + pins, "does not exist", "/dev/spidev0.1", "raspi-config")
    refusal(spi + pins, "usermod -aG spi", user="pi")
    refusal(spi + pins.replace("GPIO2", "PA2"), "pinctrl-wiretap", "GPIO0, GPIO1")
    refusal(spi, "needs `dc`")
    rails = "".join(f"rail {name} sequenced\n" for name in ["v0_9", "v1_8", "vcom"])
    refusal(f"{spi}pin reset tied\n{rails}with lanes=4\n", "lanes=1", panel="hls12vga")

    epaper = f'{spi}{pins}pin busy "GPIO4" inverted=true\nwith timeout=1s\n'
    refusal(epaper, "`busy` was still high", "GPIO4", panel="ssd1680-122x250")
    bench.guest.run("echo fail i2c 1 > /proc/wiretap")
    refusal('i2c "/dev/i2c-1"\n', "0x3c", "i2cdetect -y 1", panel="ssd1306-128x64")

    bench.save("main.layout", BEFORE)
    bench.start("main.layout --panel hs12864g19a --board /boards/pi-spi.board")
    refusal(spi + pins.replace("GPIO2", "GPIO25"), 'busy: "pixplan" holds it')
    refusal('spi "/dev/spidev0.0"\n' + pins, "is busy", "systemctl stop")
    bench.stop()
