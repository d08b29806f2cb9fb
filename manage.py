#!/usr/bin/env python3
from capeditor.cli import main

if __name__ == "__main__":
    main()
