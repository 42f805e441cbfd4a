import tempfile

from wythe.studies.running import kernels


def test_each_processor_type_gets_a_writable_cache(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("WYTHE_CACHE_DIR", str(tmp_path / "shared"))
    ours = kernels.cache_folder()
    monkeypatch.setattr(kernels, "cpu_type", lambda: "another")
    assert ours.parent == kernels.cache_folder().parent == tmp_path / "shared/kernels"
    assert ours != kernels.cache_folder()

    (tmp_path / "file").touch()
    monkeypatch.setenv("WYTHE_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert kernels.cache_folder().is_relative_to(tmp_path) and kernels.is_writable(kernels.cache_folder())
