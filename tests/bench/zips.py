"""Writes zips from data deflated beforehand, which `zipfile` cannot do."""

import hashlib
import struct
import zlib
from collections.abc import Iterable
from typing import BinaryIO

# Makes some byte values twice as likely, so that deflate codes the data rather than storing it.
SKEW = bytes(value % 200 for value in range(256))
WIDE = 0xFFFFFFFF


class Deflated:
    """Content made of pieces, each deflated alone, and only once if it is repeated."""

    def __init__(self, pieces: Iterable[bytes]) -> None:
        self.blocks: list[bytes] = []
        self.size = self.crc = 0
        digest, compressor = hashlib.sha512(), zlib.compressobj(1, wbits=-15)
        previous, block = None, b""
        for piece in pieces:
            if piece is not previous:
                block = compressor.compress(piece) + compressor.flush(zlib.Z_FULL_FLUSH)
            self.blocks.append(block)
            self.size += len(piece)
            self.crc = zlib.crc32(piece, self.crc)
            digest.update(piece)
            previous = piece
        self.blocks.append(compressor.flush())
        self.packed_size = sum(map(len, self.blocks))
        self.sha512 = digest.hexdigest()


class Zip:
    """Sizes and offsets are always in their 64-bit form."""

    def __init__(self, out: BinaryIO) -> None:
        self.out, self.directory = out, bytearray()
        self.count = self.offset = 0

    def add(self, name: str, content: Deflated) -> None:
        encoded, sizes = name.encode(), (content.size, content.packed_size)
        common = struct.pack("<5H3IH", 45, 0, 8, 0, 0x5021, content.crc, WIDE, WIDE, len(encoded))
        header = b"PK\3\4" + common + b"\x14\0" + encoded + struct.pack("<2H2Q", 1, 16, *sizes)
        self.out.write(header)
        self.out.writelines(content.blocks)
        self.directory += b"PK\1\2\x2d\0" + common + struct.pack("<4H2I", 28, 0, 0, 0, 0, WIDE)
        self.directory += encoded + struct.pack("<2H3Q", 1, 24, *sizes, self.offset)
        self.offset += len(header) + content.packed_size
        self.count += 1

    def finish(self) -> None:
        size, count = len(self.directory), self.count
        self.out.write(self.directory)
        self.out.write(b"PK\6\6" + struct.pack("<Q2H2I", 44, 45, 45, 0, 0))
        self.out.write(struct.pack("<4Q", count, count, size, self.offset))
        self.out.write(b"PK\6\7" + struct.pack("<IQI", 0, self.offset + size, 1))
        self.out.write(b"PK\5\6" + struct.pack("<4H2IH", 0, 0, 0xFFFF, 0xFFFF, WIDE, WIDE, 0))
