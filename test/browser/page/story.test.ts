import { test } from 'vitest';
import { CLI } from '../../support/processes.js';
import { walkTheStory } from './story.js';

test('a site of two appliances is kept right through every change, by the page alone', () =>
  walkTheStory(CLI));
