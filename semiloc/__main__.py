from semiloc.cli import main

raise SystemExit(main())
