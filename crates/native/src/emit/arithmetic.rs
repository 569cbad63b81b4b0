//! Arithmetic on the cells of small integers, which are their values times eight. A result that overflows
//! the word is exactly one that is no small integer. Floats are held as their bits.

use super::Emitter;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, Block, InstBuilder, MemFlagsData};
use ronri_clause::{Comparison, Operator};
use ronri_graph::{Reg, Value};

impl Emitter<'_, '_> {
    fn untag(&mut self, cell: ir::Value) -> ir::Value {
        self.builder.ins().sshr_imm_s(cell, 3)
    }

    fn checked(&mut self, (result, overflowed): (ir::Value, ir::Value), overflow: Block) -> ir::Value {
        self.divert(overflowed, overflow);
        result
    }

    fn negate(&mut self, cell: ir::Value, overflow: Block) -> ir::Value {
        let least = self.word(i64::MIN as u64);
        self.divert_if(IntCC::Equal, cell, least, overflow);
        self.builder.ins().ineg(cell)
    }

    /// Divisors that are not positive are rare, and left to the runtime.
    fn division(&mut self, operator: Operator, a: ir::Value, divisor: Value, overflow: Block) -> ir::Value {
        let b = self.value(divisor);
        let constant = if let Value::Constant(cell) = divisor {
            Some(cell.bits() as i64).filter(|&b| b > 0)
        } else {
            None
        };
        match (operator, constant) {
            (Operator::Modulo, Some(b)) if b.count_ones() == 1 => {
                return self.builder.ins().band_imm_s(a, b - 1);
            }
            (_, Some(_)) => {}
            (_, None) => {
                let zero = self.word(0);
                self.divert_if(IntCC::SignedLessThanOrEqual, b, zero, overflow);
            }
        }
        if matches!(operator, Operator::Quotient) {
            let quotient = self.builder.ins().sdiv(a, b);
            return self.builder.ins().ishl_imm_s(quotient, 3);
        }
        let remainder = self.builder.ins().srem(a, b);
        let negative = self.builder.ins().sshr_imm_s(remainder, 63);
        match operator {
            Operator::Modulo => {
                let correction = self.builder.ins().band(negative, b);
                self.builder.ins().iadd(remainder, correction)
            }
            Operator::Divide => {
                let quotient = self.builder.ins().sdiv(a, b);
                let floor = self.builder.ins().iadd(quotient, negative);
                self.builder.ins().ishl_imm_s(floor, 3)
            }
            _ => remainder,
        }
    }

    fn shift(&mut self, operator: Operator, a: ir::Value, b: ir::Value, overflow: Block) -> ir::Value {
        let (count, width) = (self.untag(b), self.word(64));
        self.divert_if(IntCC::UnsignedGreaterThanOrEqual, count, width, overflow);
        if operator == Operator::ShiftRight {
            let shifted = self.builder.ins().sshr(a, count);
            return self.builder.ins().band_imm_s(shifted, !7);
        }
        let shifted = self.builder.ins().ishl(a, count);
        let back = self.builder.ins().sshr(shifted, count);
        self.divert_if(IntCC::NotEqual, back, a, overflow);
        shifted
    }

    fn as_float(&mut self, bits: Reg) -> ir::Value {
        let bits = self.reg(bits);
        self.builder.ins().bitcast(F64, MemFlagsData::new(), bits)
    }

    fn bits_of(&mut self, float: ir::Value) -> ir::Value {
        self.builder.ins().bitcast(I64, MemFlagsData::new(), float)
    }

    pub fn integer_to_float(&mut self, cell: Value) -> ir::Value {
        let cell = self.value(cell);
        let integer = self.untag(cell);
        let float = self.builder.ins().fcvt_from_sint(F64, integer);
        self.bits_of(float)
    }

    pub fn float_operation(&mut self, operator: Operator, operands: [Reg; 2]) -> ir::Value {
        let ([a, b], instruction) = (operands.map(|operand| self.as_float(operand)), self.builder.ins());
        let result = match operator {
            Operator::Add => instruction.fadd(a, b),
            Operator::Subtract => instruction.fsub(a, b),
            Operator::Multiply => instruction.fmul(a, b),
            Operator::Over => instruction.fdiv(a, b),
            Operator::Negate => instruction.fneg(a),
            Operator::Abs => instruction.fabs(a),
            Operator::SquareRoot => instruction.sqrt(a),
            Operator::Float => a,
            _ => unreachable!("the operator is on floats"),
        };
        self.bits_of(result)
    }

    pub fn compare_floats(&mut self, comparison: Comparison, operands: [Reg; 2]) -> ir::Value {
        let condition = match comparison {
            Comparison::Less => FloatCC::LessThan,
            Comparison::Equal => FloatCC::Equal,
            Comparison::AtMost => FloatCC::LessThanOrEqual,
            Comparison::Greater => FloatCC::GreaterThan,
            Comparison::NotEqual => FloatCC::NotEqual,
            Comparison::AtLeast => FloatCC::GreaterThanOrEqual,
        };
        let [a, b] = operands.map(|operand| self.as_float(operand));
        let holds = self.builder.ins().fcmp(condition, a, b);
        self.builder.ins().uextend(I64, holds)
    }

    pub fn arithmetic(&mut self, operator: Operator, operands: [Value; 2], overflow: Block) -> ir::Value {
        let [a, b] = operands.map(|operand| self.value(operand));
        match operator {
            // With a constant, one comparison finds the overflow, and fuses with its branch.
            Operator::Add | Operator::Subtract if matches!(operands[1], Value::Constant(cell) if cell.bits() as i64 > 0) =>
            {
                let (result, wrapped) = match operator {
                    Operator::Add => (self.builder.ins().iadd(a, b), IntCC::SignedLessThan),
                    _ => (self.builder.ins().isub(a, b), IntCC::SignedGreaterThan),
                };
                self.divert_if(wrapped, result, a, overflow);
                result
            }
            Operator::Over | Operator::SquareRoot | Operator::Float => {
                unreachable!("the operator is on integers")
            }
            Operator::Add => {
                let sum = self.builder.ins().sadd_overflow(a, b);
                self.checked(sum, overflow)
            }
            Operator::Subtract => {
                let difference = self.builder.ins().ssub_overflow(a, b);
                self.checked(difference, overflow)
            }
            Operator::Multiply => {
                let (cell, factor) = if matches!(operands[0], Value::Constant(_)) { (b, a) } else { (a, b) };
                let factor = self.untag(factor);
                let product = self.builder.ins().smul_overflow(cell, factor);
                self.checked(product, overflow)
            }
            Operator::Quotient | Operator::Remainder | Operator::Divide | Operator::Modulo => {
                self.division(operator, a, operands[1], overflow)
            }
            Operator::ShiftLeft | Operator::ShiftRight => self.shift(operator, a, b, overflow),
            Operator::Min => self.builder.ins().smin(a, b),
            Operator::Max => self.builder.ins().smax(a, b),
            Operator::And => self.builder.ins().band(a, b),
            Operator::Or => self.builder.ins().bor(a, b),
            Operator::Xor => self.builder.ins().bxor(a, b),
            Operator::Not => self.builder.ins().bxor_imm_s(a, !7),
            Operator::Negate => self.negate(a, overflow),
            Operator::Abs => {
                let negated = self.negate(a, overflow);
                self.builder.ins().smax(a, negated)
            }
        }
    }
}
