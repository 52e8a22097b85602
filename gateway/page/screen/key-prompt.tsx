import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { createSubmitHandler } from '../dialogs/parts.js';
import { useFocus } from '../use-focus.js';

interface Props {
  /** Why the gateway rejected the previous API key, if it did. */
  refusal: string | undefined;
  onKey: (key: string) => void;
}

/** The sign-in form, which asks for an API key. */
export function ApiKeyPrompt({ refusal, onKey }: Props): VNode {
  const [key, setKey] = useState('');
  return (
    <form class="card welcome narrow" onSubmit={createSubmitHandler(() => onKey(key.trim()))}>
      <h2>Sign in</h2>
      <p class="muted">
        Whoever set up this gateway can give you a key. The page forgets it when you leave or reload.
      </p>
      <label class="control">
        API key
        <input
          ref={useFocus<HTMLInputElement>()}
          type="password"
          autocomplete="off"
          required
          pattern="[ -~]+"
          title="A key has only plain letters, digits and signs."
          onInput={(event) => setKey(event.currentTarget.value)}
        />
      </label>
      {refusal && (
        <p class="notice bad" role="alert">
          {refusal}
        </p>
      )}
      <button class="primary">Sign in</button>
    </form>
  );
}
