"""One action a step: the LR and LL(1) drivers, their history, trees and recovery."""
