import sqlite3

import arena

if __name__ == "__main__":
    base = sqlite3.connect("memory.db")
    (mode,) = base.execute("pragma journal_mode=wal").fetchone()
    base.execute("create table seen (n)")
    base.executemany("insert into seen values (?)", [(1,), (2,), (3,)])
    base.commit()
    print(
        "shows:", mode, *sqlite3.connect("memory.db").execute("select sum(n) from seen").fetchone()
    )
    arena.run_plain(lambda lines: "N")
