//! Blocks and branches. A block that nothing branches to is dropped instead of entered.

use inkwell::basic_block::BasicBlock;
use inkwell::values::{BasicValueEnum, IntValue};

use super::function::Emitter;
use super::{Bug, Result, raw};
use crate::typed::{Expr, ExprKind, Logical, Primitive};

/// The values that the paths into a block bring with them.
pub type Incoming<'ctx> = Vec<(BasicValueEnum<'ctx>, BasicBlock<'ctx>)>;

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn new_block(&self, name: &str) -> BasicBlock<'ctx> {
        self.unit.context.append_basic_block(self.value, name)
    }

    pub fn current_block(&self) -> Result<BasicBlock<'ctx>> {
        self.builder.get_insert_block().ok_or(Bug::Tree("code stands outside any block"))
    }

    pub fn move_to_end(&self, block: BasicBlock<'ctx>) {
        if let Some(last) = self.value.get_last_basic_block().filter(|&last| last != block) {
            // Fails only for a block outside any function.
            let _ = block.move_after(last);
        }
    }

    /// Continues in `block`, once all its forward edges exist. False if there are none.
    pub fn enter(&mut self, block: BasicBlock<'ctx>) -> bool {
        self.reachable = block.get_first_use().is_some();
        if self.reachable {
            self.move_to_end(block);
            self.builder.position_at_end(block);
        } else {
            raw::delete_unused_block(block);
        }
        self.reachable
    }

    pub fn jump(&mut self, target: BasicBlock<'ctx>) -> Result<()> {
        if std::mem::take(&mut self.reachable) {
            self.builder.build_unconditional_branch(target)?;
        }
        Ok(())
    }

    /// Branches on a condition without first making a value of `&&`, `||` or `!`.
    pub fn branch(&mut self, condition: &Expr, yes: BasicBlock<'ctx>, no: BasicBlock<'ctx>) -> Result<()> {
        match &condition.kind {
            ExprKind::Not(operand) => self.branch(operand, no, yes),
            ExprKind::Logical(operator, left, right) => {
                let second = self.new_block(if *operator == Logical::And { "and.rhs" } else { "or.rhs" });
                match operator {
                    Logical::And => self.branch(left, second, no)?,
                    Logical::Or => self.branch(left, yes, second)?,
                }
                if self.enter(second) { self.branch(right, yes, no) } else { Ok(()) }
            }
            _ => {
                let test = self.integer(condition)?;
                if let Some(known) = test.get_zero_extended_constant() {
                    return self.jump(if known == 0 { no } else { yes });
                }
                let branch = self.builder.build_conditional_branch(test, yes, no)?;
                match condition.kind {
                    ExprKind::Primitive(Primitive::Likely, _) => self.unit.tag_likely(branch)?,
                    // Or the back end would split it into a branch for each operand again.
                    ExprKind::Primitive(Primitive::And | Primitive::Or, _) => {
                        self.unit.tag_unpredictable(branch)?
                    }
                    _ => {}
                }
                self.reachable = false;
                Ok(())
            }
        }
    }

    /// Goes on only if `passed`; `fail` writes the call that ends the program otherwise.
    pub fn require(
        &mut self,
        passed: IntValue<'ctx>,
        name: &str,
        fail: impl FnOnce(&Self) -> Result<()>,
    ) -> Result<()> {
        if passed.get_zero_extended_constant() == Some(1) {
            return Ok(());
        }
        let (good, bad) = (self.new_block(&format!("{name}.ok")), self.new_block(&format!("{name}.fault")));
        self.builder.build_conditional_branch(passed, good, bad)?;
        self.builder.position_at_end(bad);
        fail(self)?;
        self.builder.build_unreachable()?;
        self.fault_blocks.push(bad);
        self.enter(good);
        Ok(())
    }

    /// Jumps to `join`, bringing `value` along.
    pub fn bring(
        &mut self,
        value: BasicValueEnum<'ctx>,
        join: BasicBlock<'ctx>,
        incoming: &mut Incoming<'ctx>,
    ) -> Result<()> {
        incoming.push((value, self.current_block()?));
        self.jump(join)
    }

    pub fn merge(
        &mut self,
        join: BasicBlock<'ctx>,
        incoming: &Incoming<'ctx>,
        name: &str,
    ) -> Result<BasicValueEnum<'ctx>> {
        self.enter(join);
        let &(first, _) = incoming.first().ok_or(Bug::Tree("an expression has no way out"))?;
        if incoming.iter().all(|&(value, _)| value == first) {
            return Ok(first);
        }
        let phi = self.builder.build_phi(first.get_type(), name)?;
        for (value, block) in incoming {
            phi.add_incoming(&[(value, *block)]);
        }
        Ok(phi.as_basic_value())
    }
}
