// The symbols that a label may use: LaTeX's name for each, and its character.

function table(text: string): Map<string, string> {
  const pairs = text.trim().split(/\s+/);
  return new Map(pairs.map((pair) => [pair.slice(1), pair[0]]));
}

/** Set in italics, as Latin letters are. */
export const smallGreek = table(`
  αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda
  μmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega`);

/** These may stand alone after ^ or _. */
export const ordinary = table(`
  ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ∞infty ∂partial ∇nabla
  ℓell ∅emptyset ∀forall ∃exists ⊥perp ⊤top ⋆star ∗ast ∘circ ′prime †dagger`);

/** Relations and operations, which have a space on either side. */
export const infix = table(`
  ≤le ≤leq ≥ge ≥geq ≠ne ≠neq ≈approx ∼sim ≃simeq ≡equiv ∝propto ≪ll ≫gg ∈in ∉notin ⊂subset
  ⊆subseteq →to →rightarrow ←leftarrow ⇒Rightarrow ↦mapsto ±pm ∓mp ×times ÷div ·cdot ⋅cdot ∪cup ∩cap
  ∖setminus ⊗otimes ⊕oplus ∣mid ∥parallel ≲lesssim ≳gtrsim`);

export const delimiters = table(`
  ‖| ‖Vert ‖lVert ‖rVert |vert |lvert |rvert {{ }} ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil`);

export const others = table(`
  ∑sum ∏prod ∫int ∮oint √surd …ldots …dots ⋯cdots ℏhbar ↑uparrow ↓downarrow %% ## && __`);

export const spaces = new Map([
  [",", "\u2009"],
  [":", "\u2009"],
  [";", "\u2005"],
  [" ", "\u2005"],
  ["!", ""],
  ["quad", "\u2003"],
]);

export const functionNames =
  "sin cos tan sinh cosh tanh arctan exp log ln min max inf sup lim det dim".split(" ");

/** Each with its combining mark. */
export const accents = new Map([
  ["hat", "\u0302"],
  ["widehat", "\u0302"],
  ["tilde", "\u0303"],
  ["widetilde", "\u0303"],
  ["bar", "\u0304"],
  ["overline", "\u0305"],
  ["dot", "\u0307"],
  ["ddot", "\u0308"],
  ["vec", "\u20d7"],
]);

/** Characters that are raised or lowered, each before the one that it is made of. */
export const superscripts = table(`
  ⁰0 ¹1 ²2 ³3 ⁴4 ⁵5 ⁶6 ⁷7 ⁸8 ⁹9 ⁺+ ⁻− ⁼= ⁽( ⁾) ᵃa ᵇb ᶜc ᵈd ᵉe ʰh ⁱi ʲj ᵏk ˡl ᵐm ⁿn ᵒo ᵖp ʳr ˢs ᵗt ᵘu ᵛv
  ˣx ʸy ᵀT`);
export const subscripts = table(`
  ₀0 ₁1 ₂2 ₃3 ₄4 ₅5 ₆6 ₇7 ₈8 ₉9 ₊+ ₋− ₌= ₍( ₎) ₐa ₑe ₕh ᵢi ⱼj ₖk ₗl ₘm ₙn ₒo ₚp ᵣr ₛs ₜt ᵤu ᵥv ₓx`);

/** The capitals of `\mathbb` that the fonts have. */
export const blackboard = table("ℂC ℕN ℙP ℚQ ℝR ℤZ");

/** The commands that need the packages amsmath and amssymb. */
export const needsAms =
  /\\(text|mathbb|boldsymbol|operatorname|[lr][vV]ert|lesssim|gtrsim)(?![a-zA-Z])/;

/** LaTeX's mathematics for a character beyond ASCII. Of two names it has the first. */
export const commandFor = new Map<string, string>([
  ...[smallGreek, ordinary, infix, delimiters, others]
    .flatMap((symbols) => [...symbols].reverse())
    .filter(([, character]) => character > "~")
    .map(([name, character]): [string, string] => [character, `\\${name}`]),
  ...[...blackboard].map(([letter, own]): [string, string] => [own, `\\mathbb{${letter}}`]),
  ...[...table("ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX οo")].map(
    ([latin, greek]): [string, string] => [greek, `\\mathrm{${latin}}`],
  ),
  ["−", "-"],
  ["µ", "\\mu"],
  ["∆", "\\Delta"],
  ["°", "{}^\\circ"],
  ["′", "{}^\\prime"],
]);
