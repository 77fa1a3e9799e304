from cli.main import main

# A spawned pool process imports this module too.
if __name__ == "__main__":
    main(prog_name="mcapp")
