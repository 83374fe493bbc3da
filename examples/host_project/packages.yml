packages:
  # In your own project: `git: URL` with a `revision`, or `local:` and the path of a checkout.
  - local: ../..
