import { beforeAll, onTestFinished, vi } from 'vitest';
import { PROVEN } from '../sandbox/proven/registry.ts';

function lift() {
  const spy = vi.spyOn(PROVEN, 'has').mockReturnValue(true);
  return () => spy.mockRestore();
}

/** For a test that examines the sandbox itself, with commands or files that would send a scenario to another backend. */
export const takeAllAsProven = () => onTestFinished(lift());

/** The same for all tests of a file. */
export const takeAllAsProvenInFile = () => beforeAll(lift);
