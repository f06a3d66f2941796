"""``python -m pyspecies`` is the ``pyspecies`` command."""

from pyspecies.cli import main

if __name__ == "__main__":
    main()
