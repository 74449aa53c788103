package calls

func level0(s []int) (sum int) {
	for _, v := range s {
		sum += v
	}
	return sum
}

func level1(s []int) int  { return level0(s) + level0(s[1:]) }
func level2(s []int) int  { return level1(s) + level1(s[1:]) }
func level3(s []int) int  { return level2(s) + level2(s[1:]) }
func level4(s []int) int  { return level3(s) + level3(s[1:]) }
func level5(s []int) int  { return level4(s) + level4(s[1:]) }
func level6(s []int) int  { return level5(s) + level5(s[1:]) }
func level7(s []int) int  { return level6(s) + level6(s[1:]) }
func level8(s []int) int  { return level7(s) + level7(s[1:]) }
func level9(s []int) int  { return level8(s) + level8(s[1:]) }
func level10(s []int) int { return level9(s) + level9(s[1:]) }
func level11(s []int) int { return level10(s) + level10(s[1:]) }
func level12(s []int) int { return level11(s) + level11(s[1:]) }
func level13(s []int) int { return level12(s) + level12(s[1:]) }
func level14(s []int) int { return level13(s) + level13(s[1:]) }
func level15(s []int) int { return level14(s) + level14(s[1:]) }
func level16(s []int) int { return level15(s) + level15(s[1:]) }
func level17(s []int) int { return level16(s) + level16(s[1:]) }
func level18(s []int) int { return level17(s) + level17(s[1:]) }
func level19(s []int) int { return level18(s) + level18(s[1:]) }
func level20(s []int) int { return level19(s) + level19(s[1:]) }
func level21(s []int) int { return level20(s) + level20(s[1:]) }
func level22(s []int) int { return level21(s) + level21(s[1:]) }
func level23(s []int) int { return level22(s) + level22(s[1:]) }
func level24(s []int) int { return level23(s) + level23(s[1:]) }

// Inlining would make 2^24 copies of the loop.
//
// want: proved
//
//fair:terminates
func DeepCalls(s []int) int { return level24(s) }
