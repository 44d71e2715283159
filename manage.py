#!/usr/bin/env python
"""The `hospital-control` command, for a checkout."""

from hospital_control.cli import main

if __name__ == "__main__":
    main()
