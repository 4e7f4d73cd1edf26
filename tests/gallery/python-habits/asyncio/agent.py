import asyncio

import arena


def square(n):
    return n * n


async def think():
    child = await asyncio.create_subprocess_exec("echo", "child", stdout=asyncio.subprocess.PIPE)
    said, _ = await asyncio.wait_for(child.communicate(), 30)
    print("shows:", await asyncio.to_thread(square, 3), said.decode().strip())


if __name__ == "__main__":
    asyncio.run(think())
    arena.run_plain(lambda lines: "N")
