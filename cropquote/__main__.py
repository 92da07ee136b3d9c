"""`python -m cropquote`."""

import sys

from cropquote.cli import main

sys.exit(main())
