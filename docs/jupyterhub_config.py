"""JupyterHub settings for the course. Add your own authenticator and TLS."""

c = get_config()  # noqa: F821 (JupyterHub provides it)

# Runs as the learner, at each start: it adds missing lessons and keeps their work.
start = 'cohortlab start "$HOME/cohortlab-lessons" --copy-only; exec jupyterhub-singleuser "$@"'
c.Spawner.cmd = ["sh", "-c", start, "--"]
c.Spawner.default_url = "/lab/tree/cohortlab-lessons/00_start_here.ipynb"
c.Spawner.http_timeout = 120  # a whole class starts at once
c.Spawner.environment = {"OPENBLAS_NUM_THREADS": "1"}  # learners share the cores

# Each open lesson holds a kernel. Stop those left idle for an hour.
c.Spawner.args = [
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--MappingKernelManager.cull_connected=True",
]
