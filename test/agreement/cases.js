// Folders that people have, and what both the command and the studio must make of them. inputs.js says what `files` hold.
import { LYRICS, rawVideo, talk, video } from './inputs.js';

const FORCED = [[1, 2, 'Default', 'A foreign word.']];
const NOTED = LYRICS.map(([start, end], i) => [start, end, 'Default', `♪ Vers ${i}`]);
const textsOf = (lines) => lines.map(([, , , text]) => text);
const withSong = (lines) => [...lines, ...LYRICS];

/**
 * The library's song is merged into each episode of `files`. `gives` has each output's lines, by its path, and with the
 * `format` `mkv`, the new track's `{ language, title, lines }`.
 */
export const APPLY = [
  {
    name: 'the dialogue is merged, not the forced lines, signs or captions beside it',
    files: {
      '01.mkv': video(),
      '01.en.ass': talk('Ann'),
      '01.en.forced.ass': FORCED,
      '02.mkv': video({ lines: FORCED, title: 'Signs', isDefault: true }),
      '02.en.hi.srt': talk('A caption'),
      '02.en.srt': talk('Bob'),
      '03.mkv': video(),
      'Subs/03/2_English.srt': FORCED,
      'Subs/03/3_English.srt': talk('Cy'),
      '04.mkv': video({ lines: FORCED, isDefault: true }, { lines: talk('Di') }),
      '04.fr.srt': talk('Didier'),
    },
    gives: {
      '01.douki.ass': withSong(talk('Ann')),
      '02.douki.ass': withSong(talk('Bob')),
      '03.douki.ass': withSong(talk('Cy')),
      '04.douki.ass': withSong(talk('Di')),
    },
  },
  {
    name: 'lyrics that an episode has, all or some, are not added again',
    files: {
      '01.mkv': video({ lines: withSong(talk('Ann')) }),
      '02.mkv': video(),
      '02.ass': [...talk('Bob'), ...LYRICS.slice(0, 2)],
    },
    gives: { '01.douki.ass': withSong(talk('Ann')), '02.douki.ass': withSong(talk('Bob')) },
  },
  {
    name: "two seasons keep their folders, and no output has the name of the user's file or is taken for one",
    format: 'srt',
    files: {
      'Season 1/01.mkv': video(),
      'Season 1/01.srt': talk('Ann'),
      'Season 2/01.mkv': video(),
      'Season 2/01.en.srt': talk('Bob'),
      'Season 2/01.douki.ass': talk('An earlier output'),
    },
    gives: { 'Season 1/01.douki.srt': withSong(talk('Ann')), 'Season 2/01.douki.srt': withSong(talk('Bob')) },
  },
  {
    name: "the new track has the dialogue's language, and the song's only where it is alone",
    format: 'mkv',
    files: {
      '01.mkv': video({ lines: talk('Ann') }),
      '02.mkv': video(),
      '02.de.sdh.srt': talk('Bernd'),
      '03.mkv': video(),
    },
    gives: {
      '01.douki.mkv': { language: 'und', title: 'Dialogue + opening (Douki)', lines: withSong(talk('Ann')) },
      '02.douki.mkv': { language: 'ger', title: 'Dialogue + opening (Douki)', lines: withSong(talk('Bernd')) },
      '03.douki.mkv': { language: 'eng', title: 'opening (Douki)', lines: LYRICS },
    },
  },
  {
    name: "one episode among a season's files takes its own",
    files: { 'Show - 02.mkv': video(), 'Show - 01.srt': talk('Ann'), 'Show - 02.srt': talk('Bob') },
    gives: { 'Show - 02.douki.ass': withSong(talk('Bob')) },
  },
];

/**
 * Sections are made of the songs in the one video of `files`, with any subtitle files there. `gives` has each section's
 * tracks in order, by its name, each `{ language, texts }`.
 */
export const MAKE = [
  {
    name: 'a song in a style of its own is cut out of the dialogue',
    files: { '01.mkv': video({ lines: withSong(talk('Ann')), language: 'eng' }) },
    gives: { opening: [{ language: 'en', texts: textsOf(LYRICS) }] },
  },
  {
    name: "a song comes from the track of songs, and not from the dialogue's in any language",
    files: {
      '01.mkv': video(
        { lines: talk('Ann'), language: 'eng', title: 'Dialogue', isDefault: true },
        { lines: talk('Ana'), language: 'spa' },
        { lines: LYRICS, language: 'eng', title: 'Signs & Songs' },
      ),
    },
    gives: { opening: [{ language: 'en', texts: textsOf(LYRICS) }] },
  },
  {
    name: "files give a song in a copy of the dialogue's style, its notes without the speech among them, and no dialogue",
    files: {
      '01.mkv': rawVideo,
      '01.de.srt': [...talk('Anke'), ...NOTED],
      '01.en.ass': [...talk('Ann'), ...LYRICS.map(([start, end, , text]) => [start, end, 'Default - Copy', text])],
      '01.es.srt': talk('Ana'),
    },
    gives: {
      opening: [
        { language: 'en', texts: textsOf(LYRICS) },
        { language: 'de', texts: textsOf(NOTED) },
      ],
    },
  },
];
