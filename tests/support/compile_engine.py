"""Fill the kernel cache once, so that parallel test workers do not each compile the engine."""

from pitchwire.bridge.kernel_cache import prepare_kernel_cache
from tests.support import sounds


def main():
    prepare_kernel_cache()
    from pitchwire.engine.converter import Converter
    from pitchwire.engine.transcriber import Transcriber

    for engine in (Converter(sounds.RATE_HZ), Transcriber(sounds.RATE_HZ)):
        engine.process(sounds.phrase([57, 60]))
        engine.finish()


if __name__ == "__main__":
    main()
