import sys

from mdvrp.cli.main import main

sys.exit(main())
