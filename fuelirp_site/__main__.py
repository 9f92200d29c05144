from fuelirp_site.cli import main

main()
