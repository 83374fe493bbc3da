def spark(bench):
    """x"""
