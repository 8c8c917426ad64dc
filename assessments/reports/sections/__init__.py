"""The parts that reports are put together from. Each is a function from a `ReportScope` to blocks."""
