// Mordecai Meirowitz's MasterMind in Machĭna. Its rules are those of the game `mastermind`.
// All seats try to find one code, and each sees only the pegs for its own guesses.
module MasterMind

seats: 1 .. players;

type
  public Colour is public enum { B, A, L, V, M, P };
  public Code is list of Colour;
  // Black counts the right colours in the right place, and white those in another place.
  public Pegs is (public black, white : Int);
  public Try is (public pegs : Pegs; public code : Code);

external
  players in 1 .. 16 := 2;
  public code_length in 1 .. 5 := 4;
  public guesses in 1 .. 100 := 10;

static
  codesOf(length : Int) : set of Code :=
    if length = 0 then {[]} else {cons(colour, rest) | colour in Colour, rest in codesOf(length - 1)} end;
  codes : set of Code := codesOf(code_length);

  public pegsFor(guess, code : Code) : Pegs :=
    let black = size([place | place in 1 .. code_length, guess(place) = code(place)]);
        shared = sum([min(count(guess, colour), count(code, colour)) | colour in Colour]) in
      Pegs(black, shared - black);

dynamic
  hidden : Code := [choose peg in Colour do peg end | place in 1 .. code_length];
  tries : Agent -> list of Try;

derived
  // Your guesses so far, each with its number and its pegs.
  public tried : Int -> Try := {number -> tries(self)(number) | number in 1 .. size(tries(self))};

  hasFound(seat : Agent) : Bool := exists try in tries(seat) : try.pegs.black = code_length;
  score(seat : Agent) : Int := if hasFound(seat) then 100 * (1 + guesses - size(tries(seat))) / guesses else 0 end;

action
  // Guesses the code. The game ends when no seat has a guess left.
  public guess(code in codes) when size(tries(self)) < guesses and not hasFound(self) :=
    tries(self) := tries(self) + [Try(pegsFor(code, hidden), code)]
  end
end
