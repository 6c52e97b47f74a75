import os
import pickle
import time

import numpy as np
import pytest

from ideos.builder.runtime import cache as cache_module
from ideos.builder.runtime.cache import DAY, Cache, Runner, cache_key
from support.simulated import simulated_source


def entries(cache):
    return [path for path in cache.folder.rglob("*") if path.is_file()]


def test_a_key_depends_on_values_and_not_on_their_history():
    source = simulated_source()
    copy = pickle.loads(pickle.dumps(source, pickle.HIGHEST_PROTOCOL))
    assert cache_key(source) == cache_key(copy) == cache_key(simulated_source())
    copy.spectrum.flux[200] = np.nextafter(copy.spectrum.flux[200], 1)
    assert cache_key(source) != cache_key(copy)
    assert cache_key("ab", "c") != cache_key("a", "bc")


def test_a_key_depends_on_the_source_code(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_module.ideos.pipeline, "__path__", [str(tmp_path)])
    monkeypatch.setattr(cache_module, "code_digest", cache_module.code_digest.__wrapped__)
    (tmp_path / "fit.py").write_text("FLOOR = 1")
    before = cache_key("fit")
    (tmp_path / "fit.py").write_text("FLOOR = 2")
    assert cache_key("fit") != before


def test_any_damage_is_a_miss(tmp_path):
    cache, key = Cache(tmp_path), cache_key(1)
    cache.put(key, {"z": 0.5})
    (path,) = entries(cache)
    sound = path.read_bytes()
    assert cache.get(key) == {"z": 0.5}
    for place in range(len(sound)):
        flipped = sound[:place] + bytes([sound[place] ^ 1]) + sound[place + 1 :]
        for damaged in (sound[:place], flipped):
            path.write_bytes(damaged)
            assert cache.get(key) is None


def test_an_entry_under_another_name_is_a_miss(tmp_path):
    cache = Cache(tmp_path)
    cache.put(cache_key(1), "one")
    cache.put(cache_key(2), "two")
    first, second = entries(cache)
    first.write_bytes(second.read_bytes())
    assert None in (cache.get(cache_key(1)), cache.get(cache_key(2)))


def test_an_unusable_folder_only_misses(tmp_path):
    (tmp_path / "file").touch()
    cache = Cache(tmp_path / "file" / "cache")
    cache.put(cache_key(1), "one")
    cache.prune()
    assert cache.get(cache_key(1)) is None
    assert not cache.is_writable()
    assert Cache(tmp_path / "new").is_writable()


def test_pruning_deletes_only_old_unused_entries(tmp_path):
    cache = Cache(tmp_path)
    cache.put(cache_key("used"), 1)
    cache.put(cache_key("unused"), 2)
    stranger = entries(cache)[0].with_name("notes.txt")
    stranger.touch()
    for path in entries(cache):
        os.utime(path, (time.time() - 40 * DAY,) * 2)
    cache.get(cache_key("used"))
    cache.prune()
    assert (cache.get(cache_key("used")), cache.get(cache_key("unused"))) == (1, None)
    assert stranger.exists()


def test_a_failed_run_keeps_what_it_had_finished(tmp_path):
    runner, keys = Runner(1, Cache(tmp_path)), [cache_key(n) for n in range(3)]
    options = {"description": "test", "serial_below": 1}
    with pytest.raises(ValueError, match="x"):
        runner.map(int, ["1", "2", "x"], keys=keys, **options)
    assert runner.map(int, ["1", "2", "3"], keys=keys, **options) == [1, 2, 3]
    assert runner.computed == {"test": 1}


def test_results_that_are_not_to_be_kept_are_computed_again(tmp_path):
    runner, keys = Runner(1, Cache(tmp_path)), [cache_key(n) for n in range(2)]
    options = {"description": "test", "serial_below": 1, "keep": lambda _, result: result > 0}
    for computed in (2, 3):
        runner.map(int, ["1", "-1"], keys=keys, **options)
        assert runner.computed == {"test": computed}
