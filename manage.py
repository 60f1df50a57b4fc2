#!/usr/bin/env python
from accesstariff.cli import main

if __name__ == "__main__":
    main()
