"""``python -m r_bridge`` is the ``pyspecies-audit`` command."""

from r_bridge.cli import main

if __name__ == "__main__":
    main()
