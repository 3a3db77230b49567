from offsets import ONE


async def total(node, ids, code):
    return ids + code + ONE
