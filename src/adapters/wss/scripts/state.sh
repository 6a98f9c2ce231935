#!/bin/sh
# Sends a state report now. The `request` method should do this, but fails on every release.
/usr/share/ucentral/state.uc >/dev/null
