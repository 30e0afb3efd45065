"""Scenes for the VST3 bundle in DawDreamer: vst3.py SCENE BUNDLE FOLDER."""

import random
import subprocess
import sys
import time
from pathlib import Path

import dawdreamer
import numpy as np

RATE = 48_000
SCENE, BUNDLE, FOLDER = sys.argv[1], sys.argv[2], Path(sys.argv[3])


def wait_until(is_so):
    deadline = time.monotonic() + 60
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def number_of(plugin, name):
    return next(n for n in range(700) if plugin.get_parameter_name(n) == name)


def render(engine, plugin, seconds):
    engine.load_graph([(plugin, [])])
    engine.render(seconds)
    return engine.get_audio()[0]


def tones(audio):
    """The frequencies in a tenth of a second of the test organ."""
    spectrum = np.abs(np.fft.rfft(audio * np.hanning(len(audio)))) * 4 / len(audio)
    return [hertz for hertz in range(200, 1400, 100) if spectrum[hertz // 10] > 1e-3]


def chord():
    engine = dawdreamer.RenderEngine(RATE, 128)
    plugin = engine.make_plugin_processor("plenum", BUNDLE)
    # DawDreamer claims to be live, and a busy machine may take longer than activation waits.
    switch = number_of(plugin, "Switch 1")
    wait_until(lambda: not plugin.get_parameter_text(switch).startswith("unused"))
    for note in (60, 64, 67):
        plugin.add_midi_note(note, 100, 0.25, 1.0)
    render(engine, plugin, 2.0).astype("<f4").tofile(FOLDER / "left.f32")


def automation():
    engine = dawdreamer.RenderEngine(RATE, 128)
    plugin = engine.make_plugin_processor("first", BUNDLE)
    octave = number_of(plugin, "Switch 2")
    assert plugin.get_parameter_text(octave) == "Great/Octave: as drawn"
    plugin.set_automation(octave, np.repeat([0.0, 1.0], RATE // 2))
    plugin.add_midi_note(60, 100, 0.0, 1.0)
    audio = render(engine, plugin, 1.0)
    assert tones(audio[14_400:19_200]) == [400]
    assert tones(audio[38_400:43_200]) == [400, 800]
    plugin.save_state(str(FOLDER / "state"))

    reopened = engine.make_plugin_processor("second", BUNDLE)
    reopened.load_state(str(FOLDER / "state"))
    reopened.add_midi_note(61, 100, 0.0, 1.0)
    assert tones(render(engine, reopened, 0.5)[14_400:19_200]) == [500, 900]


def outputs():
    engine = dawdreamer.RenderEngine(RATE, 128)

    def heard(plugin):
        plugin.load_midi(str(FOLDER / "keys.mid"), all_events=True)
        render(engine, plugin, 0.5)
        return [tones(channel[14_400:19_200]) for channel in engine.get_audio()]

    def on(*outputs):
        return [output for output in outputs for _ in "LR"] + [[]] * (16 - 2 * len(outputs))

    plugin = engine.make_plugin_processor("first", BUNDLE)
    routing = number_of(plugin, "Outputs")
    assert heard(plugin) == on([200, 400, 1200])
    plugin.set_parameter(routing, 0.5)
    assert heard(plugin) == on([400], [1200], [200])
    plugin.set_parameter(routing, 1.0)
    assert heard(plugin) == on([200, 400, 1200], [400])
    plugin.save_state(str(FOLDER / "state"))

    reopened = engine.make_plugin_processor("second", BUNDLE)
    reopened.load_state(str(FOLDER / "state"))
    assert heard(reopened) == on([200, 400, 1200], [400])


def faults():
    random.seed(0)
    for rate, block in ((22_050, 37), (192_000, 4096), (random.randrange(22_050, 96_000), 441)):
        engine = dawdreamer.RenderEngine(rate, block)
        plugins = [engine.make_plugin_processor(f"organ{n}", BUNDLE) for n in range(8)]
        plugins[0].save_state(str(FOLDER / "state"))
        for _ in range(2):
            for plugin in plugins:
                if random.random() < 0.3:
                    plugin.load_state(str(FOLDER / "state"))
                for number in random.sample(range(40), 4):
                    plugin.set_parameter(number, random.random())
                plugin.clear_midi()
                plugin.record = True
                for _ in range(30):
                    note, start = random.randrange(56, 66), random.uniform(0, 0.2)
                    plugin.add_midi_note(note, random.randrange(1, 128), start, 0.1)
            engine.load_graph([(plugin, []) for plugin in plugins])
            engine.render(0.3)
            audio = np.array([plugin.get_audio() for plugin in plugins])
            assert np.isfinite(audio).all() and np.abs(audio).max() > 0


# DawDreamer opens the editor whenever it loads a state, and its window needs a window manager.
manager = subprocess.Popen(["openbox"])
try:
    wait_until(lambda: subprocess.getstatusoutput("xdotool get_num_desktops")[0] == 0)
    {"chord": chord, "automation": automation, "outputs": outputs, "faults": faults}[SCENE]()
finally:
    manager.terminate()
