// What a user's selection rule imports, as "pirrus/policy".

export { Candidate, Peers } from "./choice";
