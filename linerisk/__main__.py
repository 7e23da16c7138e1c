from linerisk.cli import main

main()
