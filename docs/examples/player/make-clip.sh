#!/bin/sh
# Makes the example's six seconds of video: ffmpeg's test pattern, as HLS. The result is committed, so only someone who
# changes the clip needs ffmpeg.
set -eu
cd "$(dirname "$0")/clip"
ffmpeg -y -loglevel error -f lavfi -i testsrc=size=320x180:rate=15:duration=6 \
  -c:v libx264 -profile:v baseline -pix_fmt yuv420p -crf 32 -g 30 -sc_threshold 0 -threads 1 \
  -bsf:v filter_units=remove_types=6 -fflags +bitexact -flags:v +bitexact \
  -f hls -hls_time 2 -hls_playlist_type vod -hls_segment_type fmp4 \
  -hls_fmp4_init_filename init.mp4 -hls_segment_filename 'segment-%d.m4s' index.m3u8
