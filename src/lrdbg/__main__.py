from lrdbg.cli import main

main()
