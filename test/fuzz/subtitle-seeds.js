// A small file of each format that uses as much of it as it can.

export const ASS = String.raw`[Script Info]
; A comment
ScriptType: v4.00+
PlayResX: 640
PlayResY: 360
WrapStyle: 0

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, OutlineColour, BackColour, Bold, Italic, Underline, StrikeOut, ScaleX, ScaleY, Spacing, Angle, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV, Encoding
Style: Default,DejaVu Sans,32,&H00FFFFFF,&H000000FF,&H00000000,&H00000000,0,0,0,0,100,100,0,0,1,2,0,2,10,10,20,1
Style: OP-overlap,Arial,24,&H0000FFFF,&H000000FF,&H00000000,&H00000000,-1,-1,0,0,100,100,1,0,3,2,1,8,10,10,20,1

[Fonts]
fontname: tiny_0.ttf
!!%!!!!+!)!!!Q!A

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
Dialogue: 0,0:00:00.50,0:00:02.00,Default,,0,0,0,,{\k20}Light {\kf35}the\N{\ko40\rOP-overlap}lamp, 灯り
Comment: 0,0:00:01.00,0:00:02.00,Default,,0,0,0,template,{\i1}A note
Dialogue: 1,0:00:01.00,0:00:25.00,OP,Ann,5,5,5,Banner;10,{\move(1,2,30,40,100,900)\t(0,500,2,\fs40\c&H0000FF&\clip(0,0,9,9))\fad(200,300)}Go
Dialogue: 2,0:00:02.00,0:00:04.00,Default,,0,0,0,,{\an7\pos(10,10)\org(5,5)\iclip(2,m 0 0 l 9 0 9 9)\p1}m 0 0 b 1 2 3 4 5 6{\p0\fnArial\b700}\hon
Dialogue: 0,0:00:02.50,0:00:05.00,Default,,0,0,0,,{\fade(255,0,255,0,100,800,900)\bord2\blur1\frz10\fscx120}home
`;

const SSA = String.raw`[Script Info]
ScriptType: v4.00

[V4 Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, TertiaryColour, BackColour, Bold, Italic, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV, AlphaLevel, Encoding
Style: *Default,Arial,20,16777215,65535,0,-2147483640,-1,0,1,2,0,6,30,30,10,0,0

[Events]
Format: Marked, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
Dialogue: Marked=0,0:00:01.00,0:00:03.00,*Default,,0000,0000,0000,,{\a10}Old\nstyle
`;

const SRT = String.raw`1
00:00:00,500 --> 00:00:02,000 X1:10 X2:20 Y1:30 Y2:40
{\an8}<i>Café</i> <b>{braces}</b> \N
<font color="#ff8000" face="Arial">Свет в окне</font>

2
0:0:2.5 --> 00:00:04,0000
1 < 2 &amp; 灯りをともして
`;

const VTT = `WEBVTT A title
X-TIMESTAMP-MAP=MPEGTS:900000,LOCAL:00:00:00.000

STYLE
::cue(.loud) { color: red }

NOTE A note

first
00:00.500 --> 00:02.000 line:10% position:20%,line-left align:start
<v Ann><c.yellow.loud>Light</c> <00:01.000><u>the</u> &lt;lamp&#x3e;

00:00:02.500 --> 00:00:04.000 line:-1 vertical:rl
<ruby>灯<rt>あか</rt></ruby>り
`;

const TTML = `<?xml version="1.0" encoding="UTF-8"?>
<tt xmlns="http://www.w3.org/ns/ttml" xmlns:tts="http://www.w3.org/ns/ttml#styling" xmlns:ttp="http://www.w3.org/ns/ttml#parameter"
  ttp:frameRate="30" ttp:frameRateMultiplier="1000 1001" ttp:tickRate="10000" xml:lang="en">
<head><styling><style xml:id="a" tts:color="rgba(255,0,0,255)"/><style xml:id="b" style="a" tts:fontStyle="italic"/></styling>
<layout><region xml:id="top" tts:origin="10% 5%" tts:extent="80% 20%" tts:displayAlign="before"/></layout></head>
<body><div begin="0.2s" timeContainer="par">
<p begin="00:00:00:15" end="20000t" region="top" style="b">Light<br/><span begin="500ms" tts:fontWeight="bold">the &amp; lamp</span></p>
<p begin="00:00:02.500" dur="45f" xml:space="preserve"><![CDATA[<go>]]> <!-- a note --></p>
</div></body></tt>
`;

export const SUBTITLES = { ass: ASS, ssa: SSA, srt: SRT, vtt: VTT, ttml: TTML };
