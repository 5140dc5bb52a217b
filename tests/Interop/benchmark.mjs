// Times biscuit-wasm on the request that the benchmark program sends, and prints the median microseconds.
import { readFileSync } from 'node:fs';
import { AuthorizerBuilder, Biscuit, PublicKey, SignatureAlgorithm } from '@biscuit-auth/biscuit-wasm';

const request = JSON.parse(readFileSync(0, 'utf8'));
const key = PublicKey.fromString(request.key, SignatureAlgorithm.Ed25519);
const limits = { max_facts: 1e6, max_iterations: 1e4, max_time_micro: 6e7 };

function authorize() {
  const token = Biscuit.fromBase64(request.token, key);
  const builder = new AuthorizerBuilder();
  builder.addCode(request.authorizer);
  const authorizer = builder.buildAuthenticated(token);
  // This release derives facts under its default of 1 ms and 1,000 facts whatever it is told, but keeps them between calls.
  for (let attempt = 1; ; attempt++) {
    try {
      authorizer.authorizeWithLimits(limits);
      break;
    } catch (error) {
      if (!error.RunLimit || attempt === 20) throw error;
    }
  }
  authorizer.free();
  token.free();
}

function sample(milliseconds) {
  const start = performance.now();
  let calls = 0;
  for (; performance.now() - start < milliseconds; calls++) authorize();
  return (1000 * (performance.now() - start)) / calls;
}

sample(1500);
console.log(Array.from({ length: 9 }, () => sample(150)).sort((a, b) => a - b)[4]);
