def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.config.option.nbval_current_env = True
        # The book leaves warnings out too: they name paths and vary between machines.
        collector.skip_compare += ("stderr",)
