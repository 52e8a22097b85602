import type { RefObject } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

/** Gives an element the focus when it appears, and again when `cause` changes. */
export function useFocus<Target extends HTMLElement>(cause?: unknown): RefObject<Target | null> {
  const ref = useRef<Target>(null);
  useEffect(() => ref.current?.focus(), [cause]);
  return ref;
}
