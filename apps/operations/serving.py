"""Whether people are waiting on this process. A command may take as long as it needs."""

import threading

serving = threading.Event()
