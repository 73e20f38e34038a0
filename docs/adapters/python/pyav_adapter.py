"""Tests the decoders of PyAV with codeclint.

    pip install -r requirements.txt
    codeclint conformance --only hevc --only av1 --adapter "python3 pyav_adapter.py"
"""

import hashlib
import json
import sys

# codeclint's name for a format, and FFmpeg's.
DEMUXERS = {
    "hevc": "hevc",
    "obu": "obu",
    "av1-annexb": "av1",
    "ivf": "ivf",
    "mp4": "mov",
    "matroska": "matroska",
    "mpegts": "mpegts",
}


def rows(picture):
    """The rows of Y, Cb and Cr, without their padding."""
    size = 2 if picture.format.components[0].bits > 8 else 1
    for plane in picture.planes:
        samples = memoryview(plane)
        for y in range(plane.height):
            start = y * plane.line_size
            yield samples[start : start + plane.width * size]


def decode(request):
    import av  # It takes longer to load than a skipped vector takes to answer.

    whole, single = hashlib.md5(), []
    try:
        with av.open(request["path"], format=DEMUXERS[request["format"]], options={"ignore_editlist": "1"}) as file:
            if not file.streams.video:
                return {"verdict": "unreadable", "message": "no video track"}
            video = file.streams.video[0]
            # Crop exactly, and leave out the film grain of HEVC, which is no part of its decoding process.
            options = {"flags": "+unaligned"}
            if video.codec_context.name == "hevc":
                options["export_side_data"] = "film_grain"
            video.codec_context.options = options
            for picture in file.decode(video):
                samples = b"".join(rows(picture))
                whole.update(samples)
                single.append(hashlib.md5(samples).hexdigest())
    except av.FFmpegError as error:
        return {"verdict": "fail", "message": error.strerror}
    if not single:
        return {"verdict": "fail", "message": "no picture"}
    # A decoder need not notice a fault, so success gives only hashes, and no verdict.
    return {"pictureMd5s": single} if request.get("perPicture") else {"md5": whole.hexdigest()}


def answer(request):
    if request.get("format") not in DEMUXERS or "track" in request["options"]:
        return {"skip": "it decodes the first video track only"}
    if "undecodable" in request:
        return {"skip": request["undecodable"]}
    return decode(request)


if __name__ == "__main__":
    json.dump(answer(json.load(sys.stdin)), sys.stdout)
