from latticestats.cli import main

raise SystemExit(main())
