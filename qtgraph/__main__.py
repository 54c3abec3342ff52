"""The start of the `qtgraph` program, and of `python -m qtgraph`.

It imports almost nothing before it handles signals, so that an early Ctrl-C is a quiet one.
"""

import signal
import sys


def run() -> None:
    """Run one command. SIGTERM ends it as Ctrl-C does: work is saved, and workers are ended."""
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    def stop_later(lost: "sys.UnraisableHookArgs") -> None:
        """Python drops an exception inside a finalizer or a compiler's callback, so repeat it."""
        from _thread import interrupt_main
        from threading import Timer

        if received and lost.exc_type is KeyboardInterrupt:
            Timer(0.05, interrupt_main, received[:1]).start()
        elif not received:
            sys.__unraisablehook__(lost)

    handled = [s for s in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(s) != signal.SIG_IGN]
    try:
        try:
            sys.unraisablehook = stop_later
            for number in handled:
                signal.signal(number, stop)
            from qtgraph.cli.main import main

            main()
        finally:
            for number in handled:
                signal.signal(number, signal.SIG_DFL)
    except BaseException:
        # A library that is being imported may turn the interrupt into an error of its own.
        if not received:
            raise
        sys.exit(128 + received[0])


if __name__ == "__main__":
    run()
