from capeditor.cli import main

main()
