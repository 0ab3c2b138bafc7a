#!/bin/sh
# Put CoughLab in this user's applications menu. It needs no administrator.
exec "$(dirname "$0")/coughlab" --install
