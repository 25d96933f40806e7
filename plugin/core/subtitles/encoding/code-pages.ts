/** A way to read bytes, and what is usually written in it. */
export interface CodePage {
  encoding: string;
  /** Its negative log prior among subtitles, relative to windows-1252. A judgement, not a count. */
  priorBits: number;
  script: 'latin' | 'alphabet' | 'cjk';
  /** For each language, its characters beyond ASCII, the commonest first. For CJK, only the commonest. */
  languages: readonly string[];
  /** The first and last code of the block in which a CJK standard puts its everyday characters. */
  everyday?: readonly [encoding: string, first: number, last: number];
}

const CYRILLIC = [
  'оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё',
  'оаниівтерскдлумпязьбгчйхжцшюєїщфґ',
  'аеоитнрсвлдкпмзяъубгчжцшјхщйфњљћђџю',
];
const JAPANESE = {
  script: 'cjk',
  languages: ['人日大一私何今見言出行思中本気事前時分手生子間自来上君僕彼女心夢空愛世界話知'],
  everyday: ['shift_jis', 0x889f, 0x9872],
} as const;

export const CODE_PAGES: readonly CodePage[] = [
  {
    encoding: 'windows-1252',
    priorBits: 0,
    script: 'latin',
    languages: ['éàèêçôîùûâëïœ', 'ãéáçêíóõúàâô', 'áéíóñúü', 'üäöß', 'èàùòìé', 'äåöé', 'åøæé', 'ðáíþóéúöæý', 'ëéïèàçóí'],
  },
  { encoding: 'windows-1251', priorBits: 1, script: 'alphabet', languages: CYRILLIC },
  { encoding: 'shift_jis', priorBits: 1, ...JAPANESE },
  {
    encoding: 'gbk',
    priorBits: 1,
    script: 'cjk',
    languages: [
      '的我你是了不一这们有他在么个好来就要人会没说到那什吗也都去她想能上很为以可啊对吧看道知得和还大子下样过事时真里' +
        '着天把做现中生给让出点自己心起只呢谢再见地家用如果后开爱世界文字',
    ],
    everyday: ['gbk', 0xb0a1, 0xd7fe],
  },
  {
    encoding: 'big5',
    priorBits: 1,
    script: 'cjk',
    languages: [
      '的我你是了不一這們有他在麼個好來就要人會沒說到那什嗎也都去她想能上很為以可啊對吧看道知得和還大子下樣過事時真裡' +
        '著天把做現中生給讓出點自己心起只呢謝再見地家用如果後開愛世界文字',
    ],
    everyday: ['big5', 0xa440, 0xc67e],
  },
  {
    encoding: 'euc-kr',
    priorBits: 3,
    script: 'cjk',
    languages: [
      '이다는어가고하지에요아그니나을은도서리의기한게해거사있를야내라자로시면들데수습일마네만안말제여것정까무주세없우오했',
    ],
    everyday: ['euc-kr', 0xb0a1, 0xc8fe],
  },
  { encoding: 'euc-jp', priorBits: 6, ...JAPANESE },
  {
    encoding: 'windows-1250',
    priorBits: 6,
    script: 'latin',
    languages: ['łężąóśćńź', 'íáěéřžýčšůúňťďó', 'áíčýžšéúľťôňäóďĺŕ', 'éáöóőíüúű', 'ăîşţâ', 'šćčžđ'],
  },
  { encoding: 'windows-1254', priorBits: 6, script: 'latin', languages: ['ıüşçğöİâî'] },
  { encoding: 'windows-1257', priorBits: 10, script: 'latin', languages: ['šėžąųįūčę', 'āēīšūņļžķģč'] },
  { encoding: 'windows-1253', priorBits: 5, script: 'alphabet', languages: ['ατοενισρπκμυλςίηάόέδγήωύχθφώβξζψϊΐ'] },
  { encoding: 'windows-1255', priorBits: 5, script: 'alphabet', languages: ['יוהלאתמרבשנדכעםחקפסזגןטצךףץ'] },
  {
    encoding: 'windows-1256',
    priorBits: 5,
    script: 'alphabet',
    languages: ['اليمنوهرتأبكعدفسقحةذجىإشطصخ؟،ضزثغءظئآؤپچگکًَُِّ'],
  },
  {
    encoding: 'windows-874',
    priorBits: 7,
    script: 'alphabet',
    languages: ['านร่อกเมง้ัยวีดลทไตะิบสคหแจปพุขชืใู็ำโึถณผฉซธ์ญษศฟภ๊ๆ'],
  },
  { encoding: 'koi8-r', priorBits: 7, script: 'alphabet', languages: CYRILLIC.slice(0, 1) },
];
