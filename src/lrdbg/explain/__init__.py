"""Why a conflict, a lookahead, a token or a rejection is there: data, not sentences."""
