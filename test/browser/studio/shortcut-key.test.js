import assert from 'node:assert/strict';
import { test } from 'node:test';
import { shortcutKey } from '../../../plugin/browser/studio/ui/shortcut-key.ts';

test('a shortcut goes by its letter on a Latin layout, and by its place on any other', () => {
  const cases = [
    ['Russian', 'я', 'KeyZ', 'z'],
    ['Russian with Shift', 'Я', 'KeyZ', 'z'],
    ['Greek', 'ε', 'KeyE', 'e'],
    ['Thai', 'ื', 'KeyN', 'n'],
    ['Thai', 'ข', 'Minus', '-'],
    ['Russian', 'ж', 'Semicolon', 'ж'],
    ['AZERTY', 'z', 'KeyW', 'z'],
    ['AZERTY', 'w', 'KeyZ', 'w'],
    ['Dvorak', '.', 'KeyE', '.'],
    ['Dvorak', 'E', 'KeyD', 'e'],
    ['German', 'ß', 'Minus', 'ß'],
    ['any', 'Backspace', 'Backspace', 'backspace'],
  ];
  for (const [layout, key, code, meant] of cases) assert.equal(shortcutKey({ key, code }), meant, `${layout} ${key}`);
});
