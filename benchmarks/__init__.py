"""Scripts that reproduce the figures in docs/. Run them as `python -m benchmarks.NAME`."""

from pitchwire.bridge.kernel_cache import prepare_kernel_cache

prepare_kernel_cache()
