// A player of mastermind-machine, with the genetic method of Eliseu Miguel's thesis.
// A code is fit if it would have given the pegs that were seen. Each guess gets one generation.
module Breeder

import
  MasterMind;

static
  crowd : Int := 300;
  parents : Int := 100;
  rotations : Int := 10;

dynamic
  population : set of Code;

derived
  // 0 is the best.
  unfitness(code : Code) : Int :=
    sum([ abs(pegs.black - try.pegs.black) + abs(pegs.white - try.pegs.white)
        | try in values(tried), let pegs = pegsFor(try.code, code) ]);

  // The fittest first, and equals in a random order.
  ranked(codes : set of Code) : list of Code :=
    [code | (_, luck, code) in sort([(unfitness(code), choose n in 1 .. 1000 do n end, code) | code in codes])];

  randomCode : Code := [choose colour in Colour do colour end | place in 1 .. code_length];

  // A guess that was made before, with its first pegs moved to its end.
  rotation : Code :=
    choose try in values(tried) do
      choose by in 1 .. max(1, code_length - 1) do drop(try.code, by) + take(try.code, by) end
    end;

  // Each peg comes from a parent of its own.
  child(best : list of Code) : Code := [choose parent in best do parent(place) end | place in 1 .. code_length];

action
  // Twins do not count, so it gives up when the parents are too alike to fill the crowd.
  loop breed(best : list of Code; attempts : Int) :=
    if size(population) >= crowd or attempts = 0 then
      return
    else
      population(child(best)) := true,
      attempts := attempts - 1
    end
  end

init
  population := {randomCode | n in 1 .. crowd}

transition
  seq
    if tried != {} then
      let best = take(ranked(population), parents) in
        seq
          population := toSet(best) + {rotation | n in 1 .. rotations};
          breed(best, 3 * crowd)
        end
      end
    end;
    guess(head(ranked(population)))
  end
end
