import pytest

from floquet_core.kernels import compiler


def twice(x):
    return 2 * x


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_truncated_cache_file_is_compiled_again_and_mended(tmp_path, monkeypatch, suffix, kept):
    monkeypatch.setattr(compiler, "_caches", {})
    monkeypatch.setattr("numba.core.config.CACHE_DIR", str(tmp_path))

    def loads_from_disk():
        compiled = compiler.kernel(twice)
        assert compiled(21) == 42
        return bool(compiled.stats.cache_hits)

    assert not loads_from_disk()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    assert [loads_from_disk(), loads_from_disk()] == [False, True]
    assert compiler.uncompiled_kernels() == []
