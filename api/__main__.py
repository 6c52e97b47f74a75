"""``python -m ideos``."""

from ideos.builder.cli import main

if __name__ == "__main__":
    main()
