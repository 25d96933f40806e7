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
-00:00:01,000 --> 00:00:01,000
{\pos(1,2)\c&HFF&}C:\New<br>{\p1}m 0 0{\p0}\h

3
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

const APPLE = `<tt xmlns="http://www.w3.org/ns/ttml" xmlns:itunes="http://music.apple.com/lyric-ttml-internal" itunes:timing="Word">
<head><metadata><ttm:agent xml:id="v1"><ttm:name>Ann</ttm:name></ttm:agent>
<transliteration><text for="L1"><span begin="0.5" end="1.0">Aka</span></text></transliteration></metadata></head>
<body dur="1:00.000"><div begin="0.5" end="4.0">
<p begin="0.5" end="2.0" ttm:agent="v1" itunes:key="L1"><span begin="0.5" end="1.0">灯</span><span begin="1.2" end="2.0">り</span>
<span ttm:role="x-bg"><span begin="1.5" end="2.5">(oh)</span></span><span ttm:role="x-translation">Light</span></p>
<p begin="2.5" end="0:04.000">Café</p>
</div></body></tt>
`;

const LRC = `[ti:Café]
[offset:+100]
[00:00.60]v1: <00:00.60>Light <00:01.00><00:01.20>the lamp<00:02.00>
[00:00.60]灯りをともして
[bg: <00:01.50>(oh)<00:02.50>]
[00:02.500][00:10:00]Go [00:03.00]home
[00:04]
`;

const ULTRASTAR = `#TITLE:Café
#ENCODING:UTF8
#BPM:187,5
#GAP:500
#RELATIVE:yes
#P1:Ann
P1
: 0 4 5 Light
* 5 2 -3  the
: 8 2 5 ~
- 12 14
B 2 200
F 0 8 0 café
P2
R 4 8 0 Go home
E
`;

const SAMI = `<SAMI><HEAD><STYLE TYPE="text/css"><!-- .FRCC { lang: fr-FR; } .ENCC { lang: en-US; } --></STYLE></HEAD><BODY>
<SYNC Start=500><P Class=FRCC>Café &agrave;<br><font color="#ff8000"><i>la lampe</i></font><P Class=ENCC>Light
<!-- A note -->
<SYNC Start=2000><P Class=FRCC>&nbsp;
<SYNC Start="2500" End="4000"><P><ruby>Go<rt>go</rt></ruby> home</P></SYNC>
</BODY></SAMI>
`;

const MICRODVD = `{1}{1}25.000
{DEFAULT}{}{C:$00FFFF}
{12}{50}{y:i}Light the|{Y:b,u}{c:$0000FF}café lamp
{62}{}{P:0}/Go <b>home</b>
`;

const MPL2 = '[5][20]Light the|/café lamp\n[25][]Go home\n';

const SBV = '0:00:00.500,0:00:02.000\nLight the\ncafé lamp\n\n0:00:02.500,0:00:04.000\nGo[br]home\n';

const JSON3 = String.raw`{"wireMagic": "pb3", "pens": [{}, {"iAttr": 1, "fcForeColor": 255}], "wpWinPositions": [{}, {"avVerPos": 0}],
"events": [{"tStartMs": 0, "dDurationMs": 9000, "id": 1},
{"tStartMs": 500, "dDurationMs": 3000, "wWinId": 1, "segs": [{"utf8": "Light"}, {"utf8": " café", "tOffsetMs": 300, "pPenId": 1}]},
{"tStartMs": 2490, "wWinId": 1, "aAppend": 1, "segs": [{"utf8": "\n"}]},
{"tStartMs": 2500, "dDurationMs": 1500, "wpWinPosId": 1, "segs": [{"utf8": "Go home"}]}]}
`;

const SRV3 = `<?xml version="1.0" encoding="utf-8" ?><timedtext format="3">
<head><pen id="1" i="1" fc="#0000FF"/><wp id="1" ap="1" av="0"/></head>
<body><w t="0" id="1" wp="1"/>
<p t="500" d="3000" w="1"><s>Light</s><s t="300" p="1"> café</s></p>
<p t="2490" w="1" a="1">
</p>
<p t="2500" d="1500" wp="1">Go<br/>home &amp; rest</p>
</body></timedtext>
`;

export const SUBTITLES = {
  ...{ ass: ASS, ssa: SSA, srt: SRT, vtt: VTT, ttml: TTML, 'apple-ttml': APPLE, lrc: LRC, ultrastar: ULTRASTAR },
  ...{ sami: SAMI, microdvd: MICRODVD, mpl2: MPL2, sbv: SBV, json3: JSON3, srv3: SRV3 },
};
